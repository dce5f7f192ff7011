// The one place where values go from one encoding to another.
import { areOneGamut, between } from '../../images/colour/gamut.js';
import { type ColourMatrix, diagonal, product, type Triple, triple } from '../../images/colour/matrix.js';
import {
  add,
  fold,
  least,
  lookUp,
  mix,
  most,
  multiply,
  ramp,
  squareRoot,
  type Table,
  weighColours,
} from '../planes/arithmetic.js';
import { type Plane, withScratch } from '../planes/heap.js';
import { areOneCurve, type Encoding, inverseByRoot } from './encoding.js';

/** The steps, in their order. */
export interface Conversion {
  toLight?: Table;
  /** The greatest that each colour may be. */
  limits?: Triple;
  /** The limits hold only where this colour is near its own. */
  guide?: number;
  matrix: ColourMatrix;
  /** Is looked up by the square root of the light. */
  toValues?: Table;
}

/** From this share of its limit, the guiding colour brings in the others' limits, so that no edge shows. */
const NEARLY_FULL = 0.9;

const inverses = new WeakMap<Table, Table>();

/** Gives nothing if the values stay as they are. */
export function conversionBetween(from: Encoding, to: Encoding): Conversion | undefined {
  const { white } = from;
  const gains = triple((colour) => from.scale[colour] / to.scale[colour]);
  const keepsGamut = areOneGamut(from.gamut, to.gamut);
  if (keepsGamut && !white && gains.every((gain) => gain === 1) && areOneCurve(from.curve, to.curve))
    return undefined;
  if (to.curve && !inverses.has(to.curve)) inverses.set(to.curve, inverseByRoot(to.curve));
  const fromLight = diagonal(triple((colour) => 1 / to.scale[colour]));
  return {
    toLight: from.curve,
    limits: white ? triple((colour) => white / from.scale[colour]) : undefined,
    guide: to.isUndeveloped ? from.fullFirst : undefined,
    matrix: keepsGamut
      ? diagonal(gains)
      : product(fromLight, between(from.gamut, to.gamut), diagonal(from.scale)),
    toValues: to.curve && inverses.get(to.curve),
  };
}

function mixColours(colours: Plane[], matrix: ColourMatrix): void {
  if (colours.length === 1) return void multiply(colours[0]!, matrix[1][1], colours[0]);
  const mixed = matrix.map((weights) => weighColours(colours, weights));
  // A colour outside the gamut would need less than no light.
  mixed.forEach((plane, colour) => most(plane, 0, colours[colour]));
}

/** Converts gray or RGB in place. With `mayBeNan`, what is no number stays none. */
export function convertPlanes(colours: Plane[], conversion: Conversion, mayBeNan: boolean): void {
  const { toLight, limits, guide, matrix, toValues } = conversion;
  withScratch(() => {
    const zeroOrNan = mayBeNan && multiply(fold(colours, add), 0);
    const isFull =
      limits && guide !== undefined && ramp(colours[guide]!, NEARLY_FULL * limits[guide]!, limits[guide]!);
    colours.forEach((plane, colour) => {
      if (toLight) lookUp(plane, toLight, plane);
      if (isFull) mix(plane, least(plane, limits[colour]!), isFull, plane);
      else if (limits) least(plane, limits[colour]!, plane);
    });
    mixColours(colours, matrix);
    for (const plane of colours) {
      if (toValues) lookUp(squareRoot(plane, plane), toValues, plane);
      if (zeroOrNan) add(plane, zeroOrNan, plane);
    }
  });
}
