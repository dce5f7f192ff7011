import { crc32, deflateSync } from 'node:zlib';
import { INCHES_PER_METRE, XMP_KEYWORD } from '../formats/png.js';
import { asPngText, PNG_IPTC_KEYWORD } from '../iptc.js';
import { carriedExif } from './carry-metadata.js';
import { pixelsForSharp } from './encode-with-sharp.js';
import type { Picture } from './picture.js';

const HEADER_BYTES = 33;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(Math.min(Math.round(value), 2 ** 32 - 1));
  return bytes;
}

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([uint32(body.length - 4), body, uint32(crc32(body))]);
}

export async function encodePng(picture: Picture): Promise<Buffer[]> {
  const bytes = await pixelsForSharp(picture)
    .png({ compressionLevel: 3, adaptiveFiltering: true })
    .toBuffer();
  const { icc, xmp, iptc, density, pngChunks = [] } = picture.metadata;
  const exif = carriedExif(picture);
  let pixels = HEADER_BYTES;
  while (bytes.toString('latin1', pixels + 4, pixels + 8) !== 'IDAT')
    pixels += 12 + bytes.readUInt32BE(pixels);
  return [
    bytes.subarray(0, HEADER_BYTES),
    icc && chunk('iCCP', Buffer.from('ICC profile\0\0'), deflateSync(icc)),
    ...pngChunks.map(({ type, data }) => chunk(type, data)),
    density && chunk('pHYs', ...density.map((value) => uint32(value * INCHES_PER_METRE)), Buffer.from([1])),
    exif && chunk('eXIf', exif),
    xmp && chunk('iTXt', XMP_KEYWORD, Buffer.alloc(4), xmp),
    iptc && chunk('zTXt', PNG_IPTC_KEYWORD, Buffer.alloc(1), deflateSync(asPngText(iptc))),
    bytes.subarray(pixels),
  ].filter((part) => part !== undefined);
}
