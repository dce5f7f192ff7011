import { cornerDistance, IDENTITY, type Transform } from './geometry/transform.js';
import type { Group } from './group.js';
import { descend } from './refine/descend.js';
import { searchPoses, type Search } from './search/search-poses.js';
import type { Solver } from './solver.js';
import { median } from './statistics.js';
import { tune } from './tune.js';
import { judge, type Verdict } from './verdict.js';

const DEGREE = Math.PI / 180;

/** Most stacks need only the first search. Each further one is for the frames that are still not aligned. */
const QUICK_SEARCH: Search = { pixels: tune('QUICK', 22_000), widestTurn: tune('QTURN', 21) * DEGREE };
const FURTHER_SEARCHES: Search[] = [
  { pixels: 22_000, widestTurn: 22 * DEGREE },
  { pixels: 88_000, widestTurn: 22 * DEGREE },
];

const SUSPECT_ERROR = tune('SUSPECT', 0.5);
const SUSPECT_RATIO = 3;
const HOPELESS_ERROR = 3;

export interface Placed extends Verdict {
  pose: Transform;
}

function refineAndJudge(solver: Solver, group: Group, start: Transform[]): Placed[] {
  const { poses, proofs } = descend(solver, group, start);
  return proofs.map((proof, frame) => ({ ...judge(proof), pose: poses[frame]! }));
}

/** Lower is better. Beyond a few pixels, one error is as bad as another. */
function badness(frames: Placed[]): number {
  return frames.reduce((sum, { error }) => sum + Math.min(error ?? Infinity, HOPELESS_ERROR), 0);
}

/** The frames that are aligned and that do not stand out as much less sure than the rest. */
function surePoses(frames: Placed[]): (Transform | undefined)[] {
  const usual = median(frames.map(({ error }) => error ?? Infinity));
  const limit = Math.max(SUSPECT_ERROR, SUSPECT_RATIO * usual);
  return frames.map(({ status, error, pose }) =>
    status === 'aligned' && error! <= limit ? pose : undefined,
  );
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
  const rough = searchPoses(solver, group, seeds, QUICK_SEARCH).found;
  (globalThis as { spySearch?: (...a: unknown[]) => void }).spySearch?.(rough);
  const start = seeds.map((pose, frame) => pose ?? rough.get(frame)!.pose);
  let best = refineAndJudge(solver, group, start);

  const searches = FURTHER_SEARCHES.map((search) => ({ search, area }));
  if (area.isCropped)
    searches.push(...FURTHER_SEARCHES.map((search) => ({ search, area: area.uncropped() })));
  for (const { search, area: searched } of searches) {
    const sure = surePoses(best);
    const lost = sure.filter((pose) => !pose).length;
    if (lost === 0 || tune('NORESCUE', 0)) break;
    log(`Searching more widely for ${lost} of ${moving} frames.`);
    const known = withSeed(sure);
    const widestTurn = solver.settings.model === 'translation' ? 0 : search.widestTurn;
    const { found, precision } = searchPoses(solver, { ...group, area: searched }, known, {
      ...search,
      widestTurn,
    });
    (globalThis as { spySearch?: (...a: unknown[]) => void }).spySearch?.(found);
    const news = best.map(({ pose }, frame) => {
      const match = found.get(frame);
      return match?.strength && cornerDistance(match.pose, pose, area.bounds) > precision
        ? match.pose
        : undefined;
    });
    if (!news.some(Boolean)) continue;
    const restart = best.map(({ pose }, frame) => news[frame] ?? known[frame] ?? pose);
    const retried = refineAndJudge(solver, group, [...restart, ...anchors]);
    if (badness(retried) < badness(best)) best = retried;
  }
  return best;
}
