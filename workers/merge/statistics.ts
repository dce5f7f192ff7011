// The mean, median, greatest and least of each pixel's values, among the frames that have it.
import type { Rectangle } from '../pixels/geometry/rectangle.js';
import {
  add,
  choose,
  copy,
  distance,
  divide,
  least,
  less,
  most,
  multiply,
  multiplyAdd,
} from '../pixels/planes/arithmetic.js';
import { newPlane, newPlanes, type Plane, withScratch } from '../pixels/planes/heap.js';
import { medianOfSorted, sortPlanes } from './planes/ranks.js';
import type { Layer, Method, Stack, Scale } from './stack.js';
import { paintStrokes } from './strokes.js';

/** Stands for a missing value, which sorts last. Infinity would turn into NaN when it is given no weight. */
const MISSING = 1e30;
/** The standard deviation of normal noise, in median distances from its median. */
const SIGMA_PER_MAD = 1.4826;

type Read = (frame: number) => Layer;
type Statistic = (stack: Stack, read: Read, area: Rectangle) => Plane[];

function eachFrame(stack: Stack, read: Read, use: (layer: Layer, frame: number) => void): void {
  stack.frames.forEach((_, frame) => {
    stack.check();
    withScratch(() => use(read(frame), frame));
  });
}

const mean: Statistic = (stack, read, area) => {
  const sums = newPlanes(stack.colours, area, 0);
  const total = newPlane(area, 0);
  eachFrame(stack, read, ({ colours, cover = 1 }) => {
    sums.forEach((sum, colour) => multiplyAdd(colours[colour]!, cover, sum, sum));
    add(total, cover, total);
  });
  return sums.map((sum) => divide(sum, total, sum));
};

const zeroIfMissing = (plane: Plane) => choose(less(distance(plane, 0), MISSING / 4), plane, 0, plane);

function extreme(combine: typeof most, missing: number): Statistic {
  return (stack, read, area) => {
    const found = newPlanes(stack.colours, area, missing);
    eachFrame(stack, read, ({ colours, cover }) =>
      colours.forEach((plane, colour) =>
        combine(found[colour]!, cover ? choose(cover, plane, missing) : plane, found[colour]),
      ),
    );
    return found.map(zeroIfMissing);
  };
}

/** Each colour's values in rising order, and how many of them each pixel has. */
function sortedValues(stack: Stack, read: Read, area: Rectangle) {
  const sorted = Array.from({ length: stack.colours }, () => newPlanes(stack.frames.length, area));
  const counts = newPlane(area, 0);
  eachFrame(stack, read, ({ colours, cover }, frame) => {
    colours.forEach((plane, colour) =>
      copy(cover ? choose(cover, plane, MISSING) : plane, sorted[colour]![frame]),
    );
    add(counts, cover ? choose(cover, 1, 0) : 1, counts);
  });
  for (const planes of sorted) sortPlanes(planes, stack.check);
  return { sorted, counts };
}

const median: Statistic = (stack, read, area) => {
  const { sorted, counts } = sortedValues(stack, read, area);
  return sorted.map((planes) => zeroIfMissing(medianOfSorted(planes, counts)));
};

/** Leaves out what lies more than `reject` deviations from the median. They are told from the median distance. */
const robustMean: Statistic = (stack, read, area) => {
  const { sorted, counts } = sortedValues(stack, read, area);
  // A few frames can agree by chance, and their spread would then reject plain noise.
  const noise = Math.sqrt(stack.frames[stack.reference]!.noise);
  return sorted.map((planes) => {
    const middle = medianOfSorted(planes, counts);
    return withScratch(() => {
      const distances = planes.map((plane) => distance(plane, middle));
      sortPlanes(distances, stack.check);
      const sigma = most(multiply(medianOfSorted(distances, counts), SIGMA_PER_MAD), noise);
      const limit = multiply(sigma, stack.settings.reject!);
      const [sum, total, away, kept] = newPlanes(4, area, 0) as [Plane, Plane, Plane, Plane];
      for (const plane of planes) {
        less(distance(plane, middle, away), limit, kept);
        multiplyAdd(plane, kept, sum, sum);
        add(total, kept, total);
      }
      return zeroIfMissing(choose(total, divide(sum, total), middle, middle));
    });
  });
};

function methodOf(statistic: Statistic, planesPerFrame?: (stack: Stack) => number): Method<null> {
  return {
    margin: () => 0,
    planesPerFrame,
    survey: () => null,
    render(stack: Stack, _, scale: Scale, area: Rectangle) {
      const read = (frame: number) => scale.read(frame, area);
      return { picture: paintStrokes(stack, scale, area, statistic(stack, read, area), read) };
    },
  };
}

export const statistics = {
  mean: methodOf(mean),
  robustMean: methodOf(robustMean, ({ colours }) => colours + 1),
  median: methodOf(median, ({ colours }) => colours),
  max: methodOf(extreme(most, -MISSING)),
  min: methodOf(extreme(least, MISSING)),
};
