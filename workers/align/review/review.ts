import { detailLevel, type Group } from '../group.js';
import { descend, type Descent } from '../refine/descend.js';
import { looseSets } from '../refine/links.js';
import type { Solver } from '../solver.js';
import { contested, type Proof } from '../verdict.js';
import { otherFlank } from './flanks.js';
import { agreement, clearestLevel } from './gauge.js';
import { FIRM_TIE, placeSuspects, suspectsOf } from './place-suspects.js';
import { simplify } from './simplify.js';
import { stayPut } from './stay-put.js';

/** A second round has the frames of the first to match against. */
const ROUNDS = 2;
/** Among more frames than this, lamps from all sides leave no doubt about a ridge's flanks. */
const FEW_FRAMES = 16;
const MOST_FLANK_TESTS = 8;
/** Shares of a set's agreement at which its other flank competes, and at which it wins. */
const COMPETING = 0.5;
const WINNING = 1.25;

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
    const suspects = suspectsOf(best);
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

function settleFlanks(solver: Solver, group: Group, first: Descent, doubts: number[]): Descent {
  let best = first;
  const tested = new Set<string>();
  for (let tests = 0; tests < MOST_FLANK_TESTS; tests++) {
    const level = clearestLevel(best);
    const set = looseSets(best.levels[level]!.links, group.moving, FIRM_TIE).find(
      (loose) => !tested.has(String(loose.toSorted())),
    );
    if (!set) break;
    tested.add(String(set.toSorted()));
    const flank = otherFlank(solver, group, best, set);
    if (!flank || flank.share < COMPETING) continue;
    if (flank.share > WINNING) best = descend(solver, group, flank.poses, level);
    if (flank.share < 1 / COMPETING)
      for (const frame of set) doubts[frame] = Math.max(doubts[frame]!, flank.distance);
  }
  return best;
}

/** Looks for better places for the frames that a descent left loosely tied, and notes where two places compete. */
export function review(solver: Solver, group: Group, first: Descent, log: (text: string) => void): Descent {
  if (first.ties.every((tie) => tie >= FIRM_TIE)) return first;
  const doubts = first.ties.map(() => 0);
  const placed = replaceSuspects(solver, group, first, doubts, log);
  const still = stayPut(solver, group, placed);
  if (still) return still;
  const best = simplify(
    solver,
    group,
    group.frames.length > FEW_FRAMES ? placed : settleFlanks(solver, group, placed, doubts),
  );
  const proofs = best.proofs.map(
    (proof, frame): Proof | undefined => proof && contested(proof, doubts[frame]!),
  );
  return { ...best, proofs };
}
