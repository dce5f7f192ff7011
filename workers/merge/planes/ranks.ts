import { areaOf } from '../../pixels/geometry/rectangle.js';
import { add, multiply, multiplyAdd, most } from '../../pixels/planes/arithmetic.js';
import { heap, listOf, newPlane, type Plane, valuesOf, withScratch } from '../../pixels/planes/heap.js';

/** Sorts each pixel's values across the planes, least first, by Batcher's merge exchange. */
export function sortPlanes(planes: Plane[], check: () => void): void {
  const { kernels } = heap();
  const half = 2 ** Math.ceil(Math.log2(planes.length) - 1);
  for (let bit = half; bit >= 1; bit >>= 1) {
    for (let span = half, wanted = 0, gap = bit; gap > 0; gap = span - bit, span >>= 1, wanted = bit) {
      check();
      for (let low = 0; low + gap < planes.length; low++) {
        if ((low & bit) === wanted) kernels.order(planes[low]!.at, planes[low + gap]!.at, areaOf(planes[0]!));
      }
    }
  }
}

/** Each pixel from the plane that its rank names, rounded down. */
export function pickRank(sorted: Plane[], ranks: Plane, into = newPlane(ranks)): Plane {
  withScratch(() => heap().kernels.pick(listOf(sorted), ranks.at, into.at, areaOf(ranks)));
  return into;
}

/** Of each pixel's first `counts` sorted values. */
export function medianOfSorted(sorted: Plane[], counts: Plane, into = newPlane(counts)): Plane {
  return withScratch(() => {
    const lower = pickRank(sorted, most(multiplyAdd(counts, 0.5, -0.5), 0));
    return multiply(add(lower, pickRank(sorted, multiply(counts, 0.5)), into), 0.5, into);
  });
}

/** The value below which this share of the numbers lie. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;
}

export function meanOf(plane: Plane): number {
  const values = valuesOf(plane);
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at]!;
  return sum / values.length;
}
