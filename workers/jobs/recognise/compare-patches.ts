// Compares two frames patch by patch, each where it fits best, so that turns, zooms and parallax do not count.
import { median } from '../../align/statistics.js';
import type { Shift } from './cells.js';
import { type Glance, meanOf } from './glance.js';

const PATCHES_ACROSS = 12;
const LEAST_SIDE = 6;
/** Of a picture's width: how far a patch is looked for, beyond the shift of the whole. */
const REACH = 0.035;
/** A variance that is no more than rounding and noise. */
const NOISE = 1;

export interface Difference {
  /** The share of the contrast that no shift, gain or blur explains: in the typical patch, and in all together. */
  novelty: number;
  totalNovelty: number;
  /** How far the typical patch's change of brightness is from that of the others, as a logarithm. */
  shading: number;
}

/** The pixels of a patch, counted from its corner. */
type Offsets = Int32Array;

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at]! * b[at]!;
  return sum;
}

function readPatch({ values }: Glance, corner: number, offsets: Offsets) {
  const contrast = new Float32Array(offsets.length);
  let mean = 0;
  for (let at = 0; at < offsets.length; at++)
    mean += (contrast[at] = values[corner + offsets[at]!]!) / offsets.length;
  for (let at = 0; at < offsets.length; at++) contrast[at]! -= mean;
  return { mean, contrast, variance: dot(contrast, contrast) / offsets.length };
}

/** The share of a patch of `target` that cannot be made of a patch of `source` and its neighbouring pixels. */
function unexplained(target: Glance, corner: number, source: Glance, from: number, offsets: Offsets): number {
  const { contrast: rest, variance } = readPatch(target, corner, offsets);
  const causes = [0, -1, 1, -source.width, source.width].map(
    (step) => readPatch(source, from + step, offsets).contrast,
  );
  causes.forEach((cause, index) => {
    const length = dot(cause, cause) + NOISE;
    for (const values of [rest, ...causes.slice(index + 1)]) {
      const share = dot(values, cause) / length;
      for (let at = 0; at < values.length; at++) values[at]! -= share * cause[at]!;
    }
  });
  return (dot(rest, rest) / rest.length + NOISE) / (variance + NOISE);
}

function bestPlace(
  a: Glance,
  corner: number,
  b: Glance,
  middle: number,
  reach: number,
  offsets: Offsets,
): number {
  const { contrast } = readPatch(a, corner, offsets);
  let best = { place: middle, score: 0 };
  for (let down = -reach; down <= reach; down++) {
    for (let place = middle + down * b.width - reach, end = place + 2 * reach; place <= end; place++) {
      let product = 0;
      let sum = 0;
      let squares = 0;
      for (let at = 0; at < offsets.length; at++) {
        const value = b.values[place + offsets[at]!]!;
        product += contrast[at]! * value;
        sum += value;
        squares += value * value;
      }
      const score = product / Math.sqrt(squares - (sum * sum) / offsets.length + NOISE * offsets.length);
      if (score > best.score) best = { place, score };
    }
  }
  return best.place;
}

/** The corners of the patches along one side, which stay inside both pictures wherever they are found. */
function startsAlong(length: number, side: number, moved: number, reach: number): number[] {
  const count = Math.floor((length - 2 * (reach + 1) - Math.abs(moved)) / side);
  return Array.from(
    { length: Math.max(count, 0) },
    (_, index) => reach + 1 + Math.max(0, -moved) + index * side,
  );
}

/** `black` is added to brightnesses before their ratio is taken. */
export function comparePatches(a: Glance, b: Glance, shift: Shift, black: number): Difference {
  const { width, height } = a;
  const side = Math.max(LEAST_SIDE, Math.round(Math.sqrt(width * height) / PATCHES_ACROSS));
  const offsets = Int32Array.from(
    { length: side * side },
    (_, at) => Math.floor(at / side) * width + (at % side),
  );
  const sparse = offsets.filter((_, at) => at % 3 === 0);
  const [across, down, reach] = [
    Math.round(shift.x * width),
    Math.round(shift.y * height),
    Math.ceil(REACH * width),
  ];
  const patches = startsAlong(height, side, down, reach).flatMap((y) =>
    startsAlong(width, side, across, reach).map((x) => ({
      corner: y * width + x,
      ...readPatch(a, y * width + x, offsets),
    })),
  );
  const least = Math.max(4 * NOISE, median(patches.map(({ variance }) => variance)));
  const textured = patches
    .filter(({ variance }) => variance >= least)
    .map(({ corner, mean, variance }) => {
      const place = bestPlace(a, corner, b, corner + down * width + across, reach, sparse);
      // A blurred patch can be made of a sharp one, but not the other way round.
      const novelty = Math.min(
        unexplained(a, corner, b, place, offsets),
        unexplained(b, place, a, corner, offsets),
      );
      return {
        variance,
        novelty,
        gain: Math.log((black + readPatch(b, place, offsets).mean) / (black + mean)),
      };
    });
  if (textured.length === 0) return { novelty: 0, totalNovelty: 0, shading: 0 };
  const common = median(textured.map(({ gain }) => gain));
  return {
    novelty: median(textured.map(({ novelty }) => novelty)),
    totalNovelty:
      meanOf(textured.map(({ novelty, variance }) => novelty * variance)) /
      meanOf(textured.map(({ variance }) => variance)),
    shading: median(textured.map(({ gain }) => Math.abs(gain - common))),
  };
}
