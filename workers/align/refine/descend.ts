import { plainer } from '../geometry/motion-model.js';
import { compose, invert, type Transform } from '../geometry/transform.js';
import { coarsestLevel, detailLevel, levelWithin, type Group } from '../group.js';
import { hurried, type Solver } from '../solver.js';
import { proofAt, type Proof } from '../verdict.js';
import { mainBody, type Linkage } from './links.js';
import { refineLevel } from './refine-level.js';
import type { TextureMap } from './tiles.js';

/** Refining starts at the finest level with at most this many pixels in the working area. */
const FIRST_LEVEL_PIXELS = 2000;
/**
 * A link with less than this share of what both its frames have elsewhere does not count: two sets of frames that
 * are wrong to each other still share a little, such as the rim of a coin.
 */
const LEAST_SHARE = 0.2;

export interface Descent {
  poses: Transform[];
  /** For each moving frame. */
  proofs: (Proof | undefined)[];
  /** How firmly each moving frame hangs on the stack, at the best of the levels that show detail. */
  ties: number[];
  /** What each level found, finest first. */
  levels: (Linkage & { texture: TextureMap })[];
}

function firstLevel({ settings }: Solver, group: Group): number {
  if (settings.levels === undefined) return levelWithin(group, FIRST_LEVEL_PIXELS);
  return Math.min(settings.levels - 1, coarsestLevel(group));
}

/**
 * Refines rough poses from coarse to fine. Levels above `movesFrom` only measure, so that their shadows cannot draw
 * a frame away from a good start.
 */
export function descend(solver: Solver, group: Group, start: Transform[], movesFrom = Infinity): Descent {
  const { model } = solver.settings;
  const { moving, host } = group;
  const proofs: (Proof | undefined)[] = Array.from({ length: moving });
  const ties = proofs.map(() => 0);
  const levels: Descent['levels'] = [];
  const first = firstLevel(solver, group);
  let poses = start;
  for (let level = first; level >= 0; level--) {
    const isHeld = level > movesFrom;
    // A few coarse pixels cannot tell a shear from a moving shadow.
    const isCoarse = level >= Math.min(first, movesFrom) && level > 0;
    const result = refineLevel(
      isHeld ? hurried(solver, 1) : solver,
      group,
      poses,
      level,
      isCoarse ? plainer(model) : model,
      levels[0]?.texture,
    );
    // Once detail has tied a frame to the stack, any link at a finer level makes that more exact.
    const least = result.usual.map((link, frame) =>
      ties[frame] && level < detailLevel(group) ? 0 : LEAST_SHARE * link,
    );
    const body = mainBody(result.links, [...group.frames.keys()].slice(moving), least);
    levels.unshift(result);
    poses = result.poses.map((pose, frame) => {
      if (frame >= moving) return pose;
      const strength = body.get(frame);
      if (level <= detailLevel(group)) ties[frame] = Math.max(ties[frame]!, strength ?? 0);
      const proof = strength === undefined ? undefined : proofAt(level, result.errors[frame]!, strength);
      const earlier = proofs[frame];
      // A blurred or noisy frame has little to match at fine levels, and is better left where it was.
      if (earlier && !(proof && proof.error < earlier.error)) return poses[frame]!;
      proofs[frame] = proof;
      return isHeld ? poses[frame]! : pose;
    });
    if (host < moving && body.has(host)) {
      const toHost = invert(poses[host]!);
      poses = poses.map((pose) => compose(pose, toHost));
    }
  }
  return { poses, proofs, ties, levels };
}
