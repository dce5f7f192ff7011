import { cornerDistance, IDENTITY, type Transform } from './geometry/transform.js';
import type { Group } from './group.js';
import { descend } from './refine/descend.js';
import { searchPoses, type Search } from './search/search-poses.js';
import type { Solver } from './solver.js';
import { tune } from './tune.js';
import { judge, type Verdict } from './verdict.js';

const DEGREE = Math.PI / 180;

/** Most stacks need only the first search. Each further one is for the frames that are still not aligned. */
const QUICK_SEARCH: Search = { pixels: tune('QUICK', 22_000), widestTurn: tune('QTURN', 21) * DEGREE };
const FURTHER_SEARCHES: Search[] = [
  { pixels: 22_000, widestTurn: 22 * DEGREE },
  { pixels: 88_000, widestTurn: 22 * DEGREE },
];

export interface Placed extends Verdict {
  pose: Transform;
}

function refineAndJudge(solver: Solver, group: Group, start: Transform[]): Placed[] {
  const { poses, proofs } = descend(solver, group, start);
  return proofs.map((proof, frame) => ({ ...judge(proof), pose: poses[frame]! }));
}

function countAligned(frames: Placed[]): number {
  return frames.filter(({ status }) => status === 'aligned').length;
}

/** Aligns a group's moving frames, given the poses of its anchors. */
export function solveGroup(
  solver: Solver,
  group: Group,
  anchors: Transform[],
  log: (text: string) => void,
): Placed[] {
  const { moving, host, area } = group;
  const withSeed = (poses: (Transform | undefined)[]) => {
    const known = [...poses, ...anchors];
    return known.some(Boolean) ? known : known.with(host, IDENTITY);
  };

  const seeds = withSeed(Array.from({ length: moving }));
  const rough = searchPoses(solver, group, seeds, QUICK_SEARCH);
  (globalThis as { spySearch?: (...a: unknown[]) => void }).spySearch?.(rough);
  const start = seeds.map((pose, frame) => pose ?? rough.get(frame)!.pose);
  let best = refineAndJudge(solver, group, start);

  const searches = FURTHER_SEARCHES.map((search) => ({ search, area }));
  if (area.isCropped)
    searches.push(...FURTHER_SEARCHES.map((search) => ({ search, area: area.uncropped() })));
  for (const { search, area: searched } of searches) {
    const lost = moving - countAligned(best);
    if (lost === 0 || tune('NORESCUE', 0)) break;
    log(`Searching more widely for ${lost} of ${moving} frames.`);
    const known = withSeed(best.map(({ status, pose }) => (status === 'aligned' ? pose : undefined)));
    const widestTurn = solver.settings.model === 'translation' ? 0 : search.widestTurn;
    const found = searchPoses(solver, { ...group, area: searched }, known, { ...search, widestTurn });
    (globalThis as { spySearch?: (...a: unknown[]) => void }).spySearch?.(found);
    const isNews = [...found].some(
      ([frame, { pose, isConvincing }]) =>
        isConvincing && cornerDistance(pose, best[frame]!.pose, area.bounds) > 2,
    );
    if (!isNews) continue;
    const retried = refineAndJudge(
      solver,
      group,
      known.map((pose, frame) => pose ?? found.get(frame)!.pose),
    );
    if (countAligned(retried) > countAligned(best)) best = retried;
  }
  return best;
}
