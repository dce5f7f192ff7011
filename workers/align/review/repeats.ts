// A frame is explained so well by another take of the same shot that other shots hardly pull on it, and any place
// for the two looks as good as the right one.
import { compose, invert } from '../geometry/transform.js';
import { detailLevel, subgroup, type Group } from '../group.js';
import type { Descent } from '../refine/descend.js';
import type { Placed } from '../verdict.js';
import { unmistakableTie } from './settle-flanks.js';

/**
 * For each moving frame, the one that stands for its shot. The host stands for its own. Takes all repeat each other and
 * nothing else; where likeness runs in a chain, as along a bracket, every frame is a shot.
 */
export function firstTakes({ moving, host }: Pick<Group, 'moving' | 'host'>, repeats: number[][]): number[] {
  const takesOf = (frame: number) => [frame, ...repeats[frame]!].toSorted((a, b) => a - b);
  return Array.from({ length: moving }, (_, frame) => {
    const takes = takesOf(frame);
    if (takes.some((other) => takesOf(other).join() !== takes.join())) return frame;
    return host < moving && takes.includes(host) ? host : takes[0]!;
  });
}

/** Where a repeated shot is loosely tied, has `solve` place one take of each, and moves the others with it. */
export function solveByShots(
  group: Group,
  { levels, ties, poses }: Descent,
  solve: (shots: Group) => Placed[],
): Placed[] | undefined {
  const firsts = firstTakes(group, levels[Math.min(detailLevel(group), levels.length - 1)]!.repeats);
  const takes = firsts.map((shot) => firsts.filter((first) => first === shot).length);
  const isAdrift = takes.some((count, frame) => count > 1 && ties[frame]! < unmistakableTie(group));
  // A burst is no shot among others: its frames vouch for each other against a stray one.
  const isBurst = takes.some((count) => 2 * count > group.moving);
  if (!isAdrift || isBurst) return undefined;

  const shots = firsts.filter((first, frame) => first === frame);
  const placed = solve(subgroup(group, shots, [...group.frames.keys()].slice(group.moving)));
  if (placed.every(({ status }) => status === 'failed')) return undefined;
  return firsts.map((first, frame) => {
    const shot = placed[shots.indexOf(first)]!;
    const fromFirst = compose(poses[frame]!, invert(poses[first]!));
    return first === frame ? shot : { ...shot, pose: compose(fromFirst, shot.pose) };
  });
}
