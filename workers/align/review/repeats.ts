// A frame is explained so well by another take of the same shot that other shots hardly pull on it, and any place
// for the two looks as good as the right one.
import { compose, invert } from '../geometry/transform.js';
import { detailLevel, subgroup, type Group } from '../group.js';
import type { Descent } from '../refine/descend.js';
import type { Placed } from '../verdict.js';
import { isFirm } from './review.js';

/** For each moving frame, the one that stands for its shot. The host stands for its own. */
function firstTakes(group: Group, { levels }: Descent): number[] {
  const { repeats } = levels[Math.min(detailLevel(group), levels.length - 1)]!;
  const frames = [...group.frames.keys()].slice(0, group.moving);
  const firsts: number[] = [];
  for (const frame of group.host < group.moving ? [group.host, ...frames] : frames) {
    firsts[frame] ??= frame;
    if (firsts[frame] !== frame) continue;
    for (const other of repeats[frame]!) if (other < group.moving) firsts[other] ??= frame;
  }
  return firsts;
}

/** Where shots are repeated and loosely tied, has `solve` place one take of each, and moves the others with it. */
export function solveByShots(
  group: Group,
  descent: Descent,
  solve: (shots: Group) => Placed[],
): Placed[] | undefined {
  if (isFirm(group, descent)) return undefined;
  const firsts = firstTakes(group, descent);
  const shots = firsts.filter((first, frame) => first === frame);
  // A burst is no shot among others: its frames vouch for each other against a stray one.
  const isBurst = shots.some((shot) => 2 * firsts.filter((first) => first === shot).length > group.moving);
  if (shots.length === group.moving || isBurst) return undefined;

  const placed = solve(subgroup(group, shots, [...group.frames.keys()].slice(group.moving)));
  if (placed.every(({ status }) => status === 'failed')) return undefined;
  return firsts.map((first, frame) => {
    const shot = placed[shots.indexOf(first)]!;
    const fromFirst = compose(descent.poses[frame]!, invert(descent.poses[first]!));
    return first === frame ? shot : { ...shot, pose: compose(fromFirst, shot.pose) };
  });
}
