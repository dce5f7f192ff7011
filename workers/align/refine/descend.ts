import { PARAMETERS } from '../geometry/motion-model.js';
import { compose, invert, type Transform } from '../geometry/transform.js';
import { coarsestLevel, levelWithin, type Group } from '../group.js';
import type { Solver } from '../solver.js';
import { tune } from '../tune.js';
import { proofAt, type Proof } from '../verdict.js';
import { linkedTo, type Links } from './links.js';
import { refineLevel } from './refine-level.js';
import type { TextureMap } from './tiles.js';

/** Refining starts at the finest level with at most this many pixels in the working area. */
const FIRST_LEVEL_PIXELS = tune('FIRST', 8000);

export interface Descent {
  poses: Transform[];
  /** For each moving frame. */
  proofs: (Proof | undefined)[];
}

/** The frames that hang together with the anchors, or without anchors the largest set that hangs together. */
function mainBody({ frames, moving, host }: Group, links: Links): Set<number> {
  const all = [...frames.keys()];
  if (moving < frames.length) return linkedTo(links, all.slice(moving));
  let largest = linkedTo(links, [host]);
  for (const frame of all) {
    if (largest.has(frame)) continue;
    const body = linkedTo(links, [frame]);
    if (body.size > largest.size) largest = body;
  }
  return largest.size > 1 ? largest : new Set();
}

export function firstLevel({ settings }: Solver, group: Group): number {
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
    const isCoarse =
      level > first - tune('SIMPLE', 1) && level > 0 && PARAMETERS[model] > PARAMETERS.similarity;
    const result = refineLevel(solver, group, poses, level, isCoarse ? 'similarity' : model, texture);
    const body = mainBody(group, result.links);
    texture = result.texture;
    poses = result.poses.map((pose, frame) => {
      if (frame >= moving) return pose;
      const strength = Math.max(...result.links[frame]!);
      const proof = body.has(frame) ? proofAt(level, result.errors[frame]!, strength) : undefined;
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
    (globalThis as { spy?: (...a: unknown[]) => void }).spy?.(level, result, group);
  }
  return { poses, proofs };
}
