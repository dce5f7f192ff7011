import { add, multiply, multiplyAdd, ramp } from '../../pixels/planes/arithmetic.js';
import { blur, erode, reduce } from '../planes/filters.js';
import type { Plane } from '../../pixels/planes/heap.js';

/**
 * How much more a level counts than the next coarser one. The glow around a blurred edge has coarse contrast only, so
 * coarse bands that go with the fine ones make no halo.
 */
const FINER_WEIGHT = 4;

function energyOf(band: Plane, level: number): Plane {
  const energy = multiply(band, band);
  return level === 0 ? energy : multiply(energy, FINER_WEIGHT ** -level, energy);
}

/** The energy of all the bands, from level 0, at the size of the last. */
export function detailEnergy(bands: Plane[]): Plane {
  return bands.map(energyOf).reduce((finer, own) => add(own, reduce(finer), own));
}

interface Scoring {
  /** Of the first band. */
  level: number;
  /** The energy of the levels before that one, at its size. */
  finer?: Plane;
  /** Added to every score. */
  floor: number;
  cover?: Plane;
}

/** Each band's local energy, with that of all finer ones. A frame's own edge is no detail, at any level. */
export function detailScores(bands: Plane[], { level, finer, floor, cover }: Scoring): Plane[] {
  return bands.map((band, index) => {
    const own = energyOf(band, level + index);
    const inside = cover && ramp(erode(blur(cover), level + index === 0 ? 5 : 2), 0.9, 1);
    if (inside) multiply(own, inside, own);
    const score = blur(own);
    if (inside) multiplyAdd(inside, floor, score, score);
    else add(score, floor, score);
    if (finer) for (const plane of [score, own]) add(plane, finer, plane);
    if (index < bands.length - 1) [finer, cover] = [reduce(own), cover && reduce(cover)];
    return score;
  });
}
