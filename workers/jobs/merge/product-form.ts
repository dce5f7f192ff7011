import { extname } from 'node:path';
import type { MergeFiles, MergeIntent, MergeSettings } from '../../../messages/merge.js';
import { InputError } from '../../images/errors.js';
import type { OutputFormat, SampleDepth } from '../../images/types.js';

export type ProductFormat = OutputFormat | 'exr' | 'hdr' | 'ptm';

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
  ptm: [8],
  jpeg: [8],
  webp: [8],
  png: [8, 16],
  tiff: [8, 16, 32],
  exr: [16, 32],
  hdr: [32],
};
const DEPTHS: Record<number, SampleDepth> = { 8: 'uint8', 16: 'uint16', 32: 'float32' };

const holdsLight = (format: ProductFormat) => format === 'exr' || format === 'hdr';

/** Other products are maps: they are data, and have neither the frames' depth nor their metadata. */
export const isPhotograph = (product: keyof MergeFiles, { kind }: MergeSettings) =>
  product === (kind === 'normals' ? 'albedo' : 'picture');

/** A file's format, and the depth of the samples that it is written from. Throws if it cannot be as asked. */
export function productForm(
  product: keyof MergeFiles,
  { files, settings, picture }: MergeIntent,
  framesDepth: SampleDepth,
): { format: ProductFormat; depth: SampleDepth } {
  const path = files[product]!;
  const isLight = product === 'picture' && settings.kind === 'radiance';
  const extension = extname(path).slice(1).toLowerCase();
  const isPtm = settings.kind === 'ptm';
  if (isPtm && extension !== 'ptm') throw new InputError(`${path} cannot hold a PTM. End the name in .ptm.`);
  const format = isPtm ? 'ptm' : Object.hasOwn(FORMATS, extension) ? FORMATS[extension] : undefined;
  if (product === 'height') {
    if (format !== 'tiff' && format !== 'png')
      throw new InputError(
        `${path} cannot hold heights. End the name in .tif for floats, or in .png for 16 bits.`,
      );
    return { format, depth: format === 'png' || picture.bits === 16 ? 'uint16' : 'float32' };
  }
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
  const wanted = isPhotograph(product, settings) ? { uint8: 8, uint16: 16, float32: 32 }[framesDepth] : 16;
  return { format, depth: isLight ? 'float32' : DEPTHS[asked ?? Math.min(wanted, possible.at(-1)!)]! };
}
