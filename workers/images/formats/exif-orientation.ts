import { bufferSource } from '../byte-source.js';
import { orientationOf } from '../tiff/directory.js';
import { TAG } from '../tiff/tags.js';
import { TiffReader } from '../tiff/tiff-reader.js';

export const EXIF_PREFIX = Buffer.from('Exif\0\0');

export function startsWith(bytes: Buffer, prefix: Buffer): boolean {
  return prefix.equals(bytes.subarray(0, prefix.length));
}

/** JPEG's prefix does not belong in PNG or WebP, but some programs put it there. */
export function withoutExifPrefix(block: Buffer): Buffer {
  return startsWith(block, EXIF_PREFIX) ? block.subarray(EXIF_PREFIX.length) : block;
}

/** Damaged EXIF counts as upright, as it does in viewers. */
export function exifOrientation(exif: Buffer | undefined): number {
  if (!exif) return 1;
  try {
    const reader = new TiffReader(bufferSource(exif));
    return orientationOf(reader.directory(reader.first, (tag) => tag === TAG.orientation));
  } catch {
    return 1;
  }
}
