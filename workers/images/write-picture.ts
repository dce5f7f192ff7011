import { encodeJpeg } from './encoders/jpeg.js';
import type { Picture } from './encoders/picture.js';
import { encodePng } from './encoders/png.js';
import { encodeWebp } from './encoders/webp.js';
import { writeAtomically } from './write-atomically.js';

const ENCODERS = { jpeg: encodeJpeg, png: encodePng, webp: encodeWebp };

/** Writes an image file, whole or not at all. `check` may throw to give the file up. */
export async function writePicture(
  path: string,
  picture: Picture,
  {
    format,
    quality,
    check,
    mustBeNew,
  }: { format: keyof typeof ENCODERS; quality: number; mustBeNew?: boolean; check(): void },
): Promise<void> {
  const encoded = await ENCODERS[format](picture, quality);
  check();
  await writeAtomically(path, encoded, { mustBeNew });
}
