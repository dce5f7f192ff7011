import type { Format } from './format.js';
import { heic } from './heic.js';
import { jpeg } from './jpeg.js';
import { png } from './png.js';
import { raw } from './raw.js';
import { tiff } from './tiff.js';
import { webp } from './webp.js';

/** A file is of the first format that matches. RAW precedes TIFF, since most RAW files are TIFF files too. */
export const FORMATS: readonly Format[] = [jpeg, png, webp, heic, raw, tiff];

export const IMAGE_EXTENSIONS = FORMATS.flatMap(({ extensions }) => extensions);

export function formatNamed(name: string): Format {
  const format = FORMATS.find((each) => each.name === name);
  if (!format) throw new Error(`No image format is named ${name}`);
  return format;
}
