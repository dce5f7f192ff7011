import type { ByteSource } from '../byte-source.js';
import { unsupported } from '../errors.js';
import { decodeWithSharp } from './decode-with-sharp.js';
import { exifOrientation, withoutExifPrefix } from './exif-orientation.js';
import type { Format } from './format.js';

/** Gives a function that reads the chunk of a type, or its first `most` bytes. */
export function indexChunks(file: ByteSource): (type: string, most?: number) => Buffer | undefined {
  const end = 8 + file.read(4, 4).readUInt32LE();
  if (end > file.size) throw new Error('it ends too early');
  const chunks = new Map<string, { offset: number; length: number }>();
  for (let at = 12; at + 8 <= end;) {
    const start = file.read(at, 8);
    const length = start.readUInt32LE(4);
    if (start[0] === 0) throw new Error('a chunk has no name');
    chunks.set(start.toString('latin1', 0, 4), { offset: at + 8, length });
    at += 8 + length + (length % 2);
  }
  return (type, most = Infinity) => {
    const chunk = chunks.get(type);
    return chunk && file.read(chunk.offset, Math.min(chunk.length, most));
  };
}

export const webp: Format = {
  name: 'webp',
  title: 'WebP',
  extensions: ['webp'],
  cost: { copies: 1.5 },
  copiedAs: 'webp',
  matches: (start) => /^RIFF.{4}WEBP/s.test(start.toString('latin1')),
  xmp: (file) => indexChunks(file)('XMP '),

  header(file) {
    const chunk = indexChunks(file);
    if (chunk('ANIM'))
      throw unsupported('it is an animation, which is', 'save its frames as separate images');
    const exif = chunk('EXIF');
    const common = { depth: 'uint8', orientation: exifOrientation(exif && withoutExifPrefix(exif)) } as const;
    const lossless = chunk('VP8L', 5)?.readUInt32LE(1);
    if (lossless !== undefined) {
      const [width, height] = [(lossless & 0x3fff) + 1, ((lossless >> 14) & 0x3fff) + 1];
      return { ...common, width, height, channels: (lossless >> 28) & 1 ? 4 : 3 };
    }
    const lossy = chunk('VP8 ', 10);
    if (!lossy) throw new Error('it holds no image');
    const [width, height] = [lossy.readUInt16LE(6) & 0x3fff, lossy.readUInt16LE(8) & 0x3fff];
    return { ...common, width, height, channels: chunk('ALPH', 0) ? 4 : 3, storage: 'lossy-subsampled' };
  },

  metadata(file) {
    const chunk = indexChunks(file);
    const exif = chunk('EXIF');
    return { icc: chunk('ICCP'), exif: exif && withoutExifPrefix(exif), xmp: chunk('XMP ') };
  },

  decode: (file, header) => decodeWithSharp(file.read(0, file.size), header),
};
