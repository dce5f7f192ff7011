import { PARAMETERS } from '../geometry/motion-model.js';
import { compose, invert, type Transform } from '../geometry/transform.js';
import { coarsestLevel, levelWithin, type Group } from '../group.js';
import type { Solver } from '../solver.js';
import { proofAt, type Proof } from '../verdict.js';
import { mainBody } from './links.js';
import { refineLevel } from './refine-level.js';
import type { TextureMap } from './tiles.js';

/** Refining starts at the finest level with at most this many pixels in the working area. */
const FIRST_LEVEL_PIXELS = 2000;

interface Descent {
  poses: Transform[];
  /** For each moving frame. */
  proofs: (Proof | undefined)[];
}

function firstLevel({ settings }: Solver, group: Group): number {
  if (settings.levels === undefined) return levelWithin(group, FIRST_LEVEL_PIXELS);
  return Math.min(settings.levels - 1, coarsestLevel(group));
}

/** Refines rough poses from coarse to fine. */
export function descend(solver: Solver, group: Group, start: Transform[]): Descent {
  const { model } = solver.settings;
  const { moving, host } = group;
  const proofs: (Proof | undefined)[] = Array.from({ length: moving });
  const first = firstLevel(solver, group);
  let poses = start;
  let texture: TextureMap | undefined;
  for (let level = first; level >= 0; level--) {
    // A few coarse pixels cannot tell a shear from a moving shadow.
    const isCoarse = level === first && level > 0 && PARAMETERS[model] > PARAMETERS.similarity;
    const result = refineLevel(solver, group, poses, level, isCoarse ? 'similarity' : model, texture);
    const body = mainBody(result.links, [...group.frames.keys()].slice(moving));
    texture = result.texture;
    poses = result.poses.map((pose, frame) => {
      if (frame >= moving) return pose;
      const strength = body.get(frame);
      const proof = strength === undefined ? undefined : proofAt(level, result.errors[frame]!, strength);
      const earlier = proofs[frame];
      // A blurred or noisy frame has little to match at fine levels, and is better left where it was.
      if (earlier && !(proof && proof.error < earlier.error)) return poses[frame]!;
      proofs[frame] = proof;
      return pose;
    });
    if (host < moving && body.has(host)) {
      const toHost = invert(poses[host]!);
      poses = poses.map((pose) => compose(pose, toHost));
    }
  }
  return { poses, proofs };
}
