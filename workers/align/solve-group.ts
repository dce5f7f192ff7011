import { IDENTITY, type Transform } from './geometry/transform.js';
import type { Group } from './group.js';
import { descend } from './refine/descend.js';
import { blurGauge } from './review/blur.js';
import { solveByShots } from './review/repeats.js';
import { review } from './review/review.js';
import { searchPoses } from './search/search-poses.js';
import type { Solver } from './solver.js';
import { judge, type Placed } from './verdict.js';

/** Aligns a group's moving frames, given the poses of its anchors. */
export function solveGroup(
  solver: Solver,
  group: Group,
  anchors: Transform[],
  log: (text: string) => void,
): Placed[] {
  const seeds = Array.from({ length: group.moving }, (_, frame) =>
    frame === group.host ? IDENTITY : undefined,
  );
  const start = searchPoses(solver, group, [...seeds, ...anchors]);
  const first = descend(solver, group, start);
  const byShots = solveByShots(group, first, (shots) => solveGroup(solver, shots, anchors, log));
  if (byShots) return byShots;
  const descent = review(solver, group, first, log);
  const blurOf = blurGauge(solver, group, descent);
  return descent.proofs.map((proof, frame) => ({
    ...judge(proof, () => blurOf(frame)),
    pose: descent.poses[frame]!,
  }));
}
