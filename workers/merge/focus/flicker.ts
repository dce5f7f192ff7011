import { whole } from '../../pixels/geometry/rectangle.js';
import { multiply } from '../../pixels/planes/arithmetic.js';
import { mostHalvings } from '../planes/blend.js';
import { reduceBy } from '../planes/filters.js';
import { valuesOf, withScratch } from '../../pixels/planes/heap.js';
import { quantile } from '../planes/ranks.js';
import type { Stack } from '../stack.js';

/** Frames are compared in about this many blocks a side, each far wider than any blur. */
const BLOCKS_LOG2 = 4;
const LEAST_BLOCKS = 12;
/** More than this is no flicker but the subject, as in the empty slices of a fluorescent specimen. */
const MOST_GAIN = 1.5;

/** Each colour's squared values by block: blur keeps the sum of light, and values are about its root. */
function blocksOf(stack: Stack, frame: number): number[][] {
  const { overview } = stack;
  const halvings = Math.max(0, mostHalvings(overview) - BLOCKS_LOG2);
  return withScratch(() => {
    const { colours, cover } = overview.read(frame, whole(overview));
    const covered = cover && valuesOf(reduceBy(cover, halvings));
    return colours.map((plane) =>
      Array.from(valuesOf(reduceBy(multiply(plane, plane), halvings)), (value, at) =>
        !covered || covered[at]! > 0.999 ? value : 0,
      ),
    );
  });
}

/** What all blocks agree on. Where they differ by as much as the gain itself, it is not the lamp that has changed. */
function gainBetween(own: number[], wanted: number[]): number {
  const logs = own.flatMap((value, at) =>
    value > 0 && wanted[at]! > 0 ? Math.log(wanted[at]! / value) / 2 : [],
  );
  const log = quantile(logs, 0.5);
  const spread = quantile(
    logs.map((each) => Math.abs(each - log)),
    0.5,
  );
  const isFlicker =
    logs.length >= LEAST_BLOCKS && Math.abs(log) > spread && Math.abs(log) < Math.log(MOST_GAIN);
  return isFlicker ? Math.exp(log) : 1;
}

/** For each frame and colour, the factor that makes it as bright as the reference. */
export function flickerGains(stack: Stack): number[][] {
  const wanted = blocksOf(stack, stack.reference);
  return stack.frames.map((_, frame) => {
    stack.check();
    return blocksOf(stack, frame).map((own, colour) => gainBetween(own, wanted[colour]!));
  });
}
