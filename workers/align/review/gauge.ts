import { rectangleAtLevel, roundUpToFour } from '../../pixels/geometry/rectangle.js';
import { atLevel, type Transform } from '../geometry/transform.js';
import type { Group } from '../group.js';
import type { Descent } from '../refine/descend.js';
import { prepareTileBatch } from '../refine/tile-batch.js';
import type { Solver } from '../solver.js';
import { median } from '../statistics.js';

/** The level at which most frames of a descent matched best. */
export function clearestLevel({ proofs }: Descent): number {
  const levels = proofs.flatMap((proof) => (proof ? [proof.level] : []));
  return levels.length > 0 ? Math.floor(median(levels)) : 0;
}

/**
 * Measures sets of poses, all within a few pixels of the first, on the tiles of a descent's clearest level. A set's
 * agreement is how much of each frame the others explain, as a sum of logarithms over frames and tiles.
 */
export function agreements(solver: Solver, group: Group, descent: Descent, sets: Transform[][]): number[] {
  const level = clearestLevel(descent);
  const { tiles } = descent.levels[level]!.texture;
  const { frames, area } = group;
  const scaled = sets.map((poses) => poses.map((pose) => atLevel(pose, level)));
  const bounds = rectangleAtLevel(area.bounds, level);
  const batch = prepareTileBatch(solver, solver.arena.rest(), frames, scaled[0]!, area, {
    level,
    bounds,
    tiles,
  });
  const side = roundUpToFour(frames.length);
  return scaled.map((poses) => {
    solver.threads.measureTiles({ ...batch, poses }, tiles.length);
    let sum = 0;
    for (let t = 0, at = batch.couplings / 4; t < tiles.length; t++, at += side * side) {
      for (let i = 0; i < frames.length; i++) sum += Math.log1p(solver.heap.floats[at + i * (side + 1)]!);
    }
    return sum;
  });
}

export function agreement(solver: Solver, group: Group, descent: Descent, poses: Transform[]): number {
  return agreements(solver, group, descent, [poses])[0]!;
}
