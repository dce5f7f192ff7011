import { compose, IDENTITY, meanDistance, translation, type Transform } from '../geometry/transform.js';
import type { Group } from '../group.js';
import { descend, type Descent } from '../refine/descend.js';
import type { Solver } from '../solver.js';
import { agreement, agreements, clearestLevel } from './gauge.js';

/** Shares of a descent's agreement: what the unmoved frames need to be refined, and what they then need to stay. */
const WORTH_REFINING = 0.5;
const ENOUGH = 0.8;
/** In a level's pixels. A frame that ends further away did not stay. */
const SETTLING = 1.5;

/** Poses that are all out of register with each other, by shifts along a spiral within 8 of a level's pixels. */
function scattered(poses: Transform[], level: number): Transform[] {
  const goldenAngle = Math.PI * (3 - Math.sqrt(5));
  return poses.map((pose, i) => {
    const radius = 8 * 2 ** level * Math.sqrt((i + 0.5) / poses.length);
    return compose(pose, translation(radius * Math.cos(i * goldenAngle), radius * Math.sin(i * goldenAngle)));
  });
}

/**
 * The frames where they were shot, if they match there nearly as well as where a descent took them. Frames that had
 * moved would match there only by a rare chance, so leaving needs good evidence.
 */
export function stayPut(solver: Solver, group: Group, descent: Descent): Descent | undefined {
  const { moving, area } = group;
  const level = clearestLevel(descent);
  // A frame that matches nothing wanders, and says nothing about the others.
  const hasStayed = ({ poses, proofs }: Descent) =>
    proofs.filter(Boolean).length > moving / 2 &&
    proofs.every(
      (proof, frame) => !proof || meanDistance(poses[frame]!, IDENTITY, area.bounds) < SETTLING * 2 ** level,
    );
  if (hasStayed(descent)) return descent;
  const unmoved = descent.poses.map((pose, frame) => (frame < moving ? IDENTITY : pose));
  const [moved, chance] = agreements(solver, group, descent, [
    descent.poses,
    scattered(descent.poses, level),
  ]);
  const shareAt = (poses: Transform[]) =>
    (agreement(solver, group, descent, poses) - chance!) / (moved! - chance!);
  if (moved! <= chance! || shareAt(unmoved) < WORTH_REFINING) return undefined;
  const still = descend(solver, group, unmoved, level);
  const isAsTied = still.ties.every((tie, frame) => tie >= descent.ties[frame]! / 3);
  return hasStayed(still) && isAsTied && shareAt(still.poses) > ENOUGH ? still : undefined;
}
