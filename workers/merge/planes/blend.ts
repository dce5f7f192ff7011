import { areaOf, type Size } from '../../pixels/geometry/rectangle.js';
import { add, mix, subtract } from '../../pixels/planes/arithmetic.js';
import { expand, halved, reduce } from './filters.js';
import { heap, newPlane, newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';

/** A weighted mean of planes that arrive one frame after the other. A weight is a score to the given power of two. */
export class Blend {
  readonly planes: Plane[];
  readonly #best: Plane;
  readonly #total: Plane;
  readonly #squarings: number;

  constructor(size: Size, channels: number, power: 1 | 2 | 4 | 8 | 16) {
    this.planes = newPlanes(channels, size, 0);
    this.#best = newPlane(size, 0);
    this.#total = newPlane(size, 0);
    this.#squarings = Math.log2(power);
  }

  add(values: (Plane | number)[], score: Plane): void {
    withScratch(() => {
      const share = newPlane(score);
      heap().kernels.contest(
        this.#best.at,
        this.#total.at,
        score.at,
        share.at,
        areaOf(score),
        this.#squarings,
      );
      this.planes.forEach((plane, channel) => mix(plane, values[channel]!, share, plane));
    });
  }
}

/** How often a plane can be halved before a side is one pixel. */
export const mostHalvings = ({ width, height }: Size) => Math.ceil(Math.log2(Math.min(width, height)));

export const levelSizes = (size: Size, count: number) =>
  Array.from({ length: count }, (_, level) => halved(size, level));

/**
 * A Laplacian pyramid of `count` bands, finest first, and what remains. With a `rest` that was reduced elsewhere, the
 * last band makes up the difference, so that the sum is still exact.
 */
export function splitBands(plane: Plane, count: number, rest?: Plane): { bands: Plane[]; rest: Plane } {
  const bands: Plane[] = [];
  for (let level = 1; level <= count; level++) {
    const coarser = level === count && rest ? rest : reduce(plane);
    const band = expand(coarser, plane);
    bands.push(subtract(plane, band, band));
    plane = coarser;
  }
  return { bands, rest: plane };
}

/** The reverse of `splitBands`. Uses the bands up. */
export function joinBands(bands: Plane[], rest: Plane): Plane {
  return bands.reduceRight((sum, band) => withScratch(() => add(band, expand(sum, band), band)), rest);
}
