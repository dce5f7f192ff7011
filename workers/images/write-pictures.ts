import { encodeJpeg } from './encoders/jpeg.js';
import type { Picture } from './encoders/picture.js';
import { encodePng } from './encoders/png.js';
import { writeTiff } from './encoders/tiff.js';
import { encodeWebp } from './encoders/webp.js';
import type { OutputFormat } from './types.js';
import { writeAtomically } from './write-atomically.js';

const ENCODERS = { jpeg: encodeJpeg, png: encodePng, webp: encodeWebp };

/**
 * Writes an image file, whole or not at all. Only TIFF takes more than one picture, and each is asked for
 * when its turn comes. `check` may throw to give the file up.
 */
export async function writePictures(
  path: string,
  pictures: (() => Promise<Picture>)[],
  { format, quality, check }: { format: OutputFormat; quality: number; check(): void },
): Promise<void> {
  const encoded = format === 'tiff' ? [] : await ENCODERS[format](await pictures[0]!(), quality);
  check();
  await writeAtomically(path, format === 'tiff' ? (file) => writeTiff(file, pictures) : encoded);
}
