import { add, multiply, multiplyAdd } from '../planes/arithmetic.js';
import { blur, reduce } from '../planes/filters.js';
import type { Plane } from '../planes/heap.js';

/**
 * How much more a level counts than the next coarser one. The glow around a blurred edge has coarse contrast only, so
 * coarse bands that go with the fine ones make no halo.
 */
const FINER_WEIGHT = 4;

/**
 * The local energy of each band together with all finer ones, which begin with `finer` if there are any before the
 * first. `carried` is that of the last band before it is smoothed, to be reduced and given as `finer` in turn.
 */
export function detailEnergy(
  bands: Plane[],
  finer?: Plane,
  firstLevel = 0,
): { energies: () => Plane[]; carried: Plane } {
  const parts = bands.map((band, index) => {
    const own = multiply(band, band);
    multiply(own, FINER_WEIGHT ** -(firstLevel + index), own);
    const inherited = finer;
    const carried = inherited ? add(own, inherited) : own;
    finer = index < bands.length - 1 ? reduce(carried) : undefined;
    return { own, inherited, carried };
  });
  return {
    energies: () =>
      parts.map(({ own, inherited }) => {
        const smooth = blur(own);
        return multiplyAdd(smooth, 1, inherited ?? 0, smooth);
      }),
    carried: parts.at(-1)!.carried,
  };
}
