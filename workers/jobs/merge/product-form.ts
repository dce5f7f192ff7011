import type { MergeIntent } from '../../../messages/merge.js';
import {
  type Bits,
  declarationOf,
  formatOfFile,
  formatsOf,
  type Product,
  PRODUCT_FORMATS,
  type ProductFormat,
  type ProductName,
} from '../../../messages/merge-kinds.js';
import { InputError } from '../../images/errors.js';
import type { SampleDepth } from '../../images/types.js';
import { type Conversion, conversionBetween } from '../../pixels/colour/convert.js';
import { type Encoding, evenly } from '../../pixels/colour/encoding.js';
import type { StackEncoding } from '../../pixels/colour/stack-encoding.js';

const DEPTHS = { 8: 'uint8', 16: 'uint16', 32: 'float32' } as const;
const BITS = { uint8: 8, uint16: 16, float32: 32 } as const;

/** A product that is asked for. */
export interface ProductFile extends Product {
  name: ProductName;
  path: string;
  format: ProductFormat;
  /** The user wants so many bits for a sample. */
  asked?: Bits;
}

/** What a product's values mean, and the way there from those that the method renders. A map has neither. */
export interface Finishing {
  encoding?: Encoding;
  conversion?: Conversion;
}

/** Throws if a file cannot be as it is asked for. */
export function productFiles({ files, settings, picture }: MergeIntent): ProductFile[] {
  return Object.entries(declarationOf(settings.kind).products).flatMap(([key, product]) => {
    const name = key as ProductName;
    const path = files[name];
    if (path === undefined) return [];
    const format = formatOfFile(path);
    const possible = format && product.formats[format];
    if (!possible) {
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
    return { ...product, name, path, format, asked: isHeeded ? bits : undefined };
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
  { isFinished = false, isUndeveloped = false },
): Finishing {
  if (nature === 'map') return {};
  const { working, isExact, linear, finished, sensor } = stack;
  const rendered =
    nature === 'light' ? { gamut: working.gamut, scale: isExact ? working.scale : evenly(1) } : working;
  const encoding = isUndeveloped
    ? sensor!
    : nature === 'light'
      ? linear
      : (isFinished && finished) || working;
  return { encoding, conversion: conversionBetween(rendered, encoding) };
}
