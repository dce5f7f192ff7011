import { decodeSrgb } from '../../images/colour/curves.js';
import type { Gamut } from '../../images/colour/gamut.js';
import type { Triple } from '../../images/colour/matrix.js';
import { type Table, tabulate } from '../planes/arithmetic.js';

export { decodeSrgb };

/** What a picture's values mean. It is plain data, and so goes to any thread. */
export interface Encoding {
  /** Takes a value to light, both from 0 to 1. Values are proportional to light if it is absent. */
  curve?: Table;
  /** The light of each colour at the end of the curve. The light of white in an ordinary picture is 1. */
  scale: Triple;
  gamut: Gamut;
  /** Some colour of a sensor is full at this light, so the others are cut there too, or highlights would be tinted. */
  white?: number;
  /** This is that colour. */
  fullFirst?: number;
  /** The values are a sensor's own, which are cut only where it is full, so that a RAW developer gets the rest. */
  isUndeveloped?: boolean;
  /** The ICC profile of a file of such values. */
  profile?: Uint8Array;
}

export const CURVE_STEPS = 4096;
export const SRGB_CURVE = tabulate(decodeSrgb, CURVE_STEPS);

/** Curves that differ by less than this much light are one curve, as several makers have rounded it. */
const SAME_CURVE = 0.004;

export const evenly = (light: number): Triple => [light, light, light];

export const areOneCurve = (a?: Table, b?: Table) =>
  a === b || (!!a && !!b && a.every((light, index) => Math.abs(light - b[index]!) < SAME_CURVE));

/** Undoes a rising table. The result is looked up by the square root, since such curves are steep near black. */
export function inverseByRoot(table: Table): Table {
  const steps = table.length - 1;
  let below = 0;
  return tabulate((root) => {
    while (below < steps - 1 && table[below + 1]! < root ** 2) below++;
    const [from, to] = [table[below]!, table[below + 1]!];
    return Math.min(Math.max((below + (to > from ? (root ** 2 - from) / (to - from) : 0)) / steps, 0), 1);
  }, steps);
}
