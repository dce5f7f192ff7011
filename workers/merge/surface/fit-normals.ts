// Photometric stereo (Woodham, 1980) on those of a pixel's values that are neither shadow nor gloss.
import { type Direction, unit } from '../../../messages/lights.js';
import { areaOf } from '../../pixels/geometry/rectangle.js';
import {
  add,
  copy,
  least,
  less,
  most,
  multiply,
  multiplyAdd,
  subtract,
} from '../../pixels/planes/arithmetic.js';
import {
  allocate,
  heap,
  listOf,
  newPlane,
  newPlanes,
  type Plane,
  withScratch,
} from '../../pixels/planes/heap.js';
import { pickRank, sortPlanes } from '../planes/ranks.js';

/** The rank of a value that is well lit and yet no highlight, as a share of a pixel's values. */
const WELL_LIT_RANK = 0.7;
/** Below this share of that value lies shadow. */
const SHADOW_SHARE = 0.2;
/** Gloss only adds light, so one fit takes this share of the lit values, from the darkest. */
const MATT_SHARE = 0.5;
const LEAST_MATT_VALUES = 4;
/** Stray light lifts shadows, so another takes those from this share of the well lit value up to the highlights. */
const BRIGHT_SHARE = 0.6;
const HIGHLIGHT_RANK = 0.9;
/** So many pixels of every frame stay in the processor's cache while they are sorted. */
const STRIP_PIXELS = 1024;

export type Vectors = [x: Plane, y: Plane, z: Plane];

function lightTable(lights: Direction[]): number {
  const values = lights.flatMap(([x, y, z]) => [x, y, z, ...unit([x, y, z + 1])]);
  const at = allocate(4 * values.length);
  heap().floats.set(values, at / 4);
  return at;
}

/** Where shadow ends, where the dim values end, and where the bright ones begin and end. */
function limitsOf(values: Plane[], counts: Plane, check: () => void): Plane[] {
  const frames = values.length;
  const sorted = values.map((plane) => copy(plane));
  sortPlanes(sorted, check);
  const valueAt = (ranks: Plane) => pickRank(sorted, least(ranks, frames - 1));
  const valueAtShare = (share: number) => valueAt(multiplyAdd(counts, share - 1, frames));
  const wellLit = valueAtShare(WELL_LIT_RANK);
  const shadow = multiply(wellLit, SHADOW_SHARE);
  const [dark, isDark] = [newPlane(counts, 0), newPlane(counts)];
  for (const plane of sorted) add(dark, less(plane, shadow, isDark), dark);
  const matt = most(multiply(subtract(dark, frames), -MATT_SHARE), LEAST_MATT_VALUES);
  return [shadow, valueAt(add(dark, matt)), multiply(wellLit, BRIGHT_SHARE), valueAtShare(HIGHLIGHT_RANK)];
}

/** Each pixel's albedo times its normal. `values` are linear, or negative if missing; `counts` are of the others. */
export function fitNormals(values: Plane[], counts: Plane, lights: Direction[], check: () => void): Vectors {
  const fitted = newPlanes(3, counts) as Vectors;
  const scratch = allocate(48 * (lights.length + 2));
  const table = lightTable(lights);
  for (let start = 0; start < areaOf(counts); start += STRIP_PIXELS) {
    const width = Math.min(STRIP_PIXELS, areaOf(counts) - start);
    const stripOf = ({ at }: Plane): Plane => ({ at: at + 4 * start, width, height: 1 });
    withScratch(() => {
      const strips = values.map(stripOf);
      const limits = listOf(limitsOf(strips, stripOf(counts), check));
      const targets = listOf(fitted.map(stripOf));
      heap().kernels.fitNormals(listOf(strips), table, lights.length, width, limits, targets, scratch);
    });
  }
  return fitted;
}
