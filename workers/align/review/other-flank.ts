import { plainer } from '../geometry/motion-model.js';
import { compose, meanDistance, translation, type Transform } from '../geometry/transform.js';
import { subgroup, type Group } from '../group.js';
import type { Descent } from '../refine/descend.js';
import { refineLevel } from '../refine/refine-level.js';
import { hurried, type Solver } from '../solver.js';
import { agreements, clearestLevel } from './gauge.js';

/** In a level's pixels: shifts of about half the wavelength of its contrast, and one that leaves nothing in register. */
const SHIFTS = [
  { radius: 2.3, count: 8 },
  { radius: 3.4, count: 12 },
].flatMap(({ radius, count }) =>
  Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  }),
);
const UNRELATED = { x: 6, y: 5 };
/** Shifts nearer to each other than this are neighbours. */
const NEIGHBOURING = 2;
/** A shift is followed up if it keeps this share of the agreement, and the best so many are. */
const PROMISING = 0.2;
const FOLLOWED = 3;
const ITERATIONS = 8;
/** A set that ends nearer than this many of the level's pixels has come back. */
const LEAST_DISTANCE = 1.25;

export interface Flank {
  poses: Transform[];
  /** In full-resolution pixels. */
  distance: number;
  /** The set's agreement with the rest there, as a share of what it has now. */
  share: number;
}

/**
 * A ridge that is lit from the other side is bright on its other flank, so it matches twice: inverted where it is,
 * and as it is half a wavelength away. This finds the best such other place for a set of frames, if it has one.
 */
export function otherFlank(solver: Solver, group: Group, descent: Descent, set: number[]): Flank | undefined {
  const level = clearestLevel(descent);
  const scale = 2 ** level;
  const shifted = (x: number, y: number) =>
    descent.poses.map((pose, frame) =>
      set.includes(frame) ? compose(pose, translation(x * scale, y * scale)) : pose,
    );
  const ring = SHIFTS.map(({ x, y }) => shifted(x, y));
  const [present, unrelated, ...around] = agreements(solver, group, descent, [
    descent.poses,
    shifted(UNRELATED.x, UNRELATED.y),
    ...ring,
  ]);
  if (present! <= unrelated!) return undefined;
  const shareOf = (value: number) => (value - unrelated!) / (present! - unrelated!);
  const isPeak = (i: number) =>
    SHIFTS.every(
      ({ x, y }, j) =>
        around[j]! <= around[i]! || Math.hypot(x - SHIFTS[i]!.x, y - SHIFTS[i]!.y) > NEIGHBOURING,
    );
  const starts = [...ring.keys()]
    .filter((i) => isPeak(i) && shareOf(around[i]!) > PROMISING)
    .toSorted((a, b) => around[b]! - around[a]!)
    .slice(0, FOLLOWED);

  const rest = [...descent.poses.keys()].filter((frame) => !set.includes(frame));
  const flanks = starts.flatMap((i) => {
    const refined = refineLevel(
      hurried(solver, ITERATIONS),
      subgroup(group, set, rest),
      [...set, ...rest].map((frame) => ring[i]![frame]!),
      level,
      plainer(solver.settings.model),
      descent.levels[level + 1]?.texture,
    );
    const poses = descent.poses.map((pose, frame) =>
      set.includes(frame) ? refined.poses[set.indexOf(frame)]! : pose,
    );
    const distance = Math.max(
      ...set.map((frame) => meanDistance(poses[frame]!, descent.poses[frame]!, group.area.bounds)),
    );
    if (distance < LEAST_DISTANCE * scale) return [];
    return [{ poses, distance, share: shareOf(agreements(solver, group, descent, [poses])[0]!) }];
  });
  return flanks.toSorted((a, b) => b.share - a.share)[0];
}
