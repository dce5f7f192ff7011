import type { Group } from '../group.js';
import { descend, type Descent } from '../refine/descend.js';
import { looseSets } from '../refine/links.js';
import type { Solver } from '../solver.js';
import { clearestLevel } from './gauge.js';
import { otherFlank } from './other-flank.js';
import { FIRM_TIE } from './place-suspects.js';

/** Among more frames than this, lamps from all sides leave no doubt about a ridge's flanks. */
const FEW_FRAMES = 16;
const MOST_TESTS = 8;
/** The share of a set's agreement at which its other flank wins. */
const WINNING = 1.25;
/** The share at which it competes even among many lamps, or with a firm tie. */
const NEARLY_EQUAL = 0.75;

/**
 * The share at which the other flank competes. Between two lamps the wrong flank can match far better than the right
 * one; each further lamp makes that less likely.
 */
const competingShare = (frames: number) => Math.min(0.15 + 0.1 * frames, NEARLY_EQUAL);

/** A tie that the wrong flank does not reach. Only between two or three lamps can it be a firm one. */
export const unmistakableTie = ({ frames }: Group) => (frames.length <= 3 ? 2 * FIRM_TIE : FIRM_TIE);

/** Tries the other flank for each loosely tied set of frames, and notes in `doubts` where it competes. */
export function settleFlanks(
  solver: Solver,
  group: Group,
  first: Descent,
  doubts: number[],
  mayMove: boolean,
): Descent {
  if (group.frames.length > FEW_FRAMES) return first;
  const tested = new Set<string>();
  let best = first;
  while (tested.size < MOST_TESTS) {
    const level = clearestLevel(best);
    const { links } = best.levels[level]!;
    const set = looseSets(links, group.moving, unmistakableTie(group)).find(
      (loose) => !tested.has(String(loose.toSorted())),
    );
    if (!set) break;
    tested.add(String(set.toSorted()));
    const isFirm = set.some((frame) =>
      links[frame]!.some((link, other) => link >= FIRM_TIE && !set.includes(other)),
    );
    const competing = isFirm ? NEARLY_EQUAL : competingShare(group.frames.length);
    const flank = otherFlank(solver, group, best, set);
    if (!flank || flank.share < competing) continue;
    const wins = mayMove && flank.share > WINNING;
    if (wins) best = descend(solver, group, flank.poses, level);
    if (wins && 1 / flank.share < competing) continue;
    for (const frame of set) doubts[frame] = Math.max(doubts[frame]!, flank.distance);
  }
  return best;
}
