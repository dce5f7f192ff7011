import { bufferSource } from '../byte-source.js';
import { indexChunks } from '../formats/webp.js';
import { carriedExif } from './carry-metadata.js';
import { pixelsForSharp } from './encode-with-sharp.js';
import type { Picture } from './picture.js';

const FLAG = { xmp: 4, exif: 8, alpha: 16, icc: 32 };

function chunk(type: string, data?: Buffer): Buffer[] {
  if (!data) return [];
  const start = Buffer.from(`${type}\0\0\0\0`);
  start.writeUInt32LE(data.length, 4);
  return [start, data, Buffer.alloc(data.length % 2)];
}

/** Lossless, unless the source was lossy. */
export async function encodeWebp(picture: Picture, quality: number): Promise<Buffer[]> {
  const lossless = !picture.storage?.startsWith('lossy');
  const options = lossless ? { lossless, exact: true, effort: 2 } : { quality };
  const encoded = indexChunks(bufferSource(await pixelsForSharp(picture).webp(options).toBuffer()));
  const { icc, xmp } = picture.metadata;
  const exif = carriedExif(picture);
  const alpha = encoded('ALPH') || (encoded('VP8L')?.[4] ?? 0) & FLAG.alpha;
  const features = Buffer.alloc(10);
  features[0] =
    (icc ? FLAG.icc : 0) | (alpha ? FLAG.alpha : 0) | (exif ? FLAG.exif : 0) | (xmp ? FLAG.xmp : 0);
  features.writeUIntLE(picture.width - 1, 4, 3);
  features.writeUIntLE(picture.height - 1, 7, 3);
  const content = [
    ...chunk('VP8X', features),
    ...chunk('ICCP', icc),
    ...['ALPH', 'VP8 ', 'VP8L'].flatMap((type) => chunk(type, encoded(type))),
    ...chunk('EXIF', exif),
    ...chunk('XMP ', xmp),
  ];
  return chunk('RIFF', Buffer.concat([Buffer.from('WEBP'), ...content]));
}
