import type { MergeIntent } from '../../../messages/merge.js';
import {
  type Bits,
  declarationOf,
  formatOfFile,
  formatsOf,
  type Product,
  PRODUCT_FORMATS,
  productAs,
  type ProductFormat,
  type ProductName,
} from '../../../messages/merge-kinds.js';
import { InputError } from '../../images/errors.js';
import type { SampleDepth } from '../../images/types.js';
import { type Conversion, conversionBetween } from '../../pixels/colour/convert.js';
import { type Encoding, evenly, SRGB_CURVE } from '../../pixels/colour/encoding.js';
import { linearEncoding, srgbEncoding } from '../../pixels/colour/encodings.js';
import type { StackEncoding } from '../../pixels/colour/stack-encoding.js';
import type { Table } from '../../pixels/planes/arithmetic.js';

const DEPTHS = { 8: 'uint8', 16: 'uint16', 32: 'float32' } as const;
const BITS = { uint8: 8, uint16: 16, float32: 32 } as const;

/** A product that is asked for. */
export interface ProductFile extends Product {
  name: ProductName;
  path: string;
  format: ProductFormat;
  /** The user wants so many bits for a sample. */
  asked?: Bits;
  isToneMapped: boolean;
  hasGainMap: boolean;
}

/** What a look starts from. */
export interface LookInput {
  /** It leads there from the values that the method renders. */
  conversion?: Conversion;
  /** The values are light, and the look gives them the curve. Otherwise they have it already. */
  isLight: boolean;
  curve: Table;
}

/** What a product's values mean, and the way there from those that the method renders. A map has neither. */
export interface Finishing {
  encoding?: Encoding;
  conversion?: Conversion;
  /** A look comes before the conversion. Light that stays light can have none. */
  lookInput?: LookInput;
}

/** Throws if a file cannot be as it is asked for. */
export function productFiles({ files, settings, picture }: MergeIntent): ProductFile[] {
  return Object.entries(declarationOf(settings.kind).products).flatMap(([key, product]) => {
    const name = key as ProductName;
    const path = files[name];
    if (path === undefined) return [];
    const format = formatOfFile(path);
    const possible = format && [...(product.toneMapped?.[format] ?? []), ...(product.formats[format] ?? [])];
    if (!format || !possible?.length) {
      const endings = formatsOf(product).map((each) => `.${PRODUCT_FORMATS[each].extensions[0]}`);
      const choice = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(endings);
      throw new InputError(
        `${path} does not name a format that can hold ${product.what}. End the name in ${choice}.`,
      );
    }
    const { bits } = picture;
    if (name === 'picture' && bits && !possible.includes(bits))
      throw new InputError(`${path} cannot have ${bits} bits a sample, only ${possible.join(' or ')}.`);
    const isHeeded = bits && (name === 'picture' || product.isOfSlopes) && possible.includes(bits);
    const asked = isHeeded ? bits : undefined;
    const hasGainMap = Boolean(picture.gainMap && product.toneMapped);
    if (hasGainMap && format !== 'jpeg')
      throw new InputError(`${path} cannot hold a gain map. End the name in .jpg.`);
    return { ...productAs(product, format, asked), name, path, format, asked, hasGainMap };
  });
}

/** The depth of the samples that a file is written from. */
export function depthOfFile(
  { nature, formats, format, bits, asked }: ProductFile,
  framesDepth: SampleDepth,
): SampleDepth {
  if (nature === 'light') return 'float32';
  const possible = formats[format]!;
  return DEPTHS[asked ?? possible.find((each) => each >= (bits ?? BITS[framesDepth])) ?? possible.at(-1)!];
}

/** A picture that `isFinished` is for looking at, so light that has no curve yet gets one. */
export function finishingOf(
  { nature }: Product,
  stack: StackEncoding,
  { isFinished = false, isUndeveloped = false, isToneMapped = false },
): Finishing {
  if (nature === 'map') return {};
  const { working, isExact, linear, finished, sensor } = stack;
  const light = { gamut: working.gamut, scale: isExact ? working.scale : evenly(1) };
  if (isToneMapped) {
    const { gamut } = finished ?? linear;
    const conversion = conversionBetween(light, linearEncoding(gamut));
    return { encoding: srgbEncoding(gamut), lookInput: { conversion, isLight: true, curve: SRGB_CURVE } };
  }
  const encoding = isUndeveloped
    ? sensor!
    : nature === 'light'
      ? linear
      : (isFinished && finished) || working;
  if (nature === 'light') return { encoding, conversion: conversionBetween(light, encoding) };
  // An exact curve leads back to the scene's light, but a look changes the screen's.
  const curve = (!isExact && working.curve) || SRGB_CURVE;
  return { encoding, conversion: conversionBetween(working, encoding), lookInput: { isLight: false, curve } };
}
