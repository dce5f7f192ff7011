import { extname } from 'node:path';
import type { MergeFiles, MergeIntent } from '../../../messages/merge.js';
import { InputError } from '../../images/errors.js';
import type { OutputFormat, SampleDepth } from '../../images/types.js';

export type ProductFormat = OutputFormat | 'exr' | 'hdr';

const FORMATS: Record<string, ProductFormat> = {
  jpg: 'jpeg',
  jpeg: 'jpeg',
  png: 'png',
  tif: 'tiff',
  tiff: 'tiff',
  webp: 'webp',
  exr: 'exr',
  hdr: 'hdr',
};
/** Each format's bits for a sample, the deepest last. */
const BITS: Record<ProductFormat, number[]> = {
  jpeg: [8],
  webp: [8],
  png: [8, 16],
  tiff: [8, 16, 32],
  exr: [16, 32],
  hdr: [32],
};
const DEPTHS: Record<number, SampleDepth> = { 8: 'uint8', 16: 'uint16', 32: 'float32' };

const holdsLight = (format: ProductFormat) => format === 'exr' || format === 'hdr';

/** A file's format, and the depth of the samples that it is written from. Throws if it cannot be as asked. */
export function productForm(
  product: keyof MergeFiles,
  { files, settings, picture }: MergeIntent,
  framesDepth: SampleDepth,
): { format: ProductFormat; depth: SampleDepth } {
  const path = files[product]!;
  const isLight = product === 'picture' && settings.kind === 'radiance';
  const extension = extname(path).slice(1).toLowerCase();
  const format = Object.hasOwn(FORMATS, extension) ? FORMATS[extension] : undefined;
  if (!format || (format !== 'tiff' && holdsLight(format) !== isLight)) {
    const choice = isLight
      ? 'Radiance needs floats: end the name in .tif, .exr or .hdr'
      : 'End the name in .jpg, .png, .tif or .webp';
    throw new InputError(`${path} does not name a format that can hold this picture. ${choice}.`);
  }
  const possible = isLight && format === 'tiff' ? [32] : BITS[format];
  const asked = product === 'picture' ? picture.bits : undefined;
  if (asked && !possible.includes(asked)) {
    throw new InputError(`${path} cannot have ${asked} bits a sample, only ${possible.join(' or ')}.`);
  }
  const wanted = product === 'picture' ? { uint8: 8, uint16: 16, float32: 32 }[framesDepth] : 16;
  return { format, depth: isLight ? 'float32' : DEPTHS[asked ?? Math.min(wanted, possible.at(-1)!)]! };
}
