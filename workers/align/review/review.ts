import { detailLevel, type Group } from '../group.js';
import { descend, type Descent } from '../refine/descend.js';
import type { Solver } from '../solver.js';
import { contested, type Proof } from '../verdict.js';
import { agreement } from './gauge.js';
import { placeSuspects, suspectsOf } from './place-suspects.js';
import { settleFlanks, unmistakableTie } from './settle-flanks.js';
import { simplify } from './simplify.js';
import { stayPut } from './stay-put.js';

/** A second round has the frames of the first to match against. */
const ROUNDS = 2;
/** More frames than this do not all land where they were shot by chance. */
const SURELY_STILL = 3;

function replaceSuspects(
  solver: Solver,
  group: Group,
  first: Descent,
  doubts: number[],
  log: (text: string) => void,
): Descent {
  let best = first;
  let before = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const suspects = suspectsOf(best, doubts);
    if (suspects.length === 0 || suspects.length >= before) break;
    before = suspects.length;
    log(`Searching more widely for ${suspects.length} of ${group.moving} frames.`);
    const poses = placeSuspects(solver, group, best, suspects, doubts);
    if (!poses) break;
    // Coarse levels bring many lamps to agree, but among few their shadows lead frames astray.
    const fine = descend(solver, group, poses, detailLevel(group));
    const full = descend(solver, group, poses);
    best =
      agreement(solver, group, fine, full.poses) > agreement(solver, group, fine, fine.poses) ? full : fine;
  }
  return best;
}

/** Looks for better places for the frames that a descent left loosely tied, and notes where two places compete. */
export function review(solver: Solver, group: Group, first: Descent, log: (text: string) => void): Descent {
  if (first.ties.every((tie) => tie >= unmistakableTie(group))) return first;
  const doubts = first.ties.map(() => 0);
  const placed = replaceSuspects(solver, group, first, doubts, log);
  // A pattern is found only where the scene moves, and what is left of it would speak for staying.
  const still = solver.pattern ? undefined : stayPut(solver, group, placed);
  if (still) doubts.fill(0);
  const isSettled = still && group.frames.length > SURELY_STILL;
  const best = simplify(
    solver,
    group,
    isSettled ? still : settleFlanks(solver, group, still ?? placed, doubts, !still),
  );
  const proofs = best.proofs.map(
    (proof, frame): Proof | undefined => proof && contested(proof, doubts[frame]!),
  );
  return { ...best, proofs };
}
