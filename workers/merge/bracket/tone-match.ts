// How one exposure's values turn into another's, found by matching their histograms (Grossberg and Nayar, 2003).
import { type Table, tabulate } from '../../pixels/planes/arithmetic.js';
import { type Plane, valuesOf } from '../../pixels/planes/heap.js';

const BINS = 512;
const MOST_SAMPLES = 100_000;
/** How far noise and a camera's processing move a value, of white. */
const TOLERANCE = 0.015;

/** The share of the weighted values that lie below each bin's start. */
export function cumulativeOf(plane: Plane, weights?: Plane): Float64Array {
  const [values, weighing] = [valuesOf(plane), weights && valuesOf(weights)];
  // A little in every bin keeps the sum rising, and so invertible.
  const sums = new Float64Array(BINS + 1).fill(1e-6, 1);
  const stride = Math.ceil(values.length / MOST_SAMPLES) | 1;
  for (let at = 0; at < values.length; at += stride) {
    sums[1 + Math.min(Math.max((values[at]! * BINS) | 0, 0), BINS - 1)]! += weighing ? weighing[at]! : 1;
  }
  for (let bin = 1; bin <= BINS; bin++) sums[bin]! += sums[bin - 1]!;
  return sums.map((sum) => sum / sums[BINS]!);
}

function shareBelow(cumulative: Float64Array, value: number): number {
  const position = Math.min(Math.max(value, 0), 1) * BINS;
  const bin = Math.min(Math.floor(position), BINS - 1);
  return cumulative[bin]! + (position - bin) * (cumulative[bin + 1]! - cumulative[bin]!);
}

export function valueAtShare(cumulative: Float64Array, share: number): number {
  let [low, high] = [0, BINS];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (cumulative[middle]! <= share) low = middle;
    else high = middle;
  }
  return (low + (share - cumulative[low]!) / (cumulative[high]! - cumulative[low]! || 1)) / BINS;
}

export interface ToneMatch {
  /** What a value of the guide becomes in the frame. */
  likely: Table;
  /** Between these it may lie. Where the guide is clipped, they are far apart. */
  lowest: Table;
  highest: Table;
}

/** Where the guide is clipped, a hair of it spans all the frame's highlights, and would be blown up into blotches. */
function limitSlope(table: Table, middle: number): Table {
  const steps = table.length - 1;
  const start = Math.round(middle * steps);
  const limit = (2 * Math.max(1, table[start]! / Math.max(middle, 0.02))) / steps;
  for (let at = start + 1; at <= steps; at++) table[at] = Math.min(table[at]!, table[at - 1]! + limit);
  for (let at = start - 1; at >= 0; at--) table[at] = Math.max(table[at]!, table[at + 1]! - limit);
  return table;
}

export function matchTones(guide: Plane, frame: Plane, weights?: Plane): ToneMatch {
  const [from, to] = [cumulativeOf(guide, weights), cumulativeOf(frame, weights)];
  const matched = (offset: number) =>
    tabulate((value) => valueAtShare(to, shareBelow(from, value + offset)), BINS);
  const unclipped = (shareBelow(from, 0.1) + shareBelow(from, 0.9)) / 2;
  return {
    likely: limitSlope(matched(0), Math.min(Math.max(valueAtShare(from, unclipped), 0.1), 0.9)),
    lowest: matched(-TOLERANCE),
    highest: matched(TOLERANCE),
  };
}
