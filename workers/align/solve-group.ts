import { cornerDistance, IDENTITY, type Transform } from './geometry/transform.js';
import type { Group } from './group.js';
import { descend } from './refine/descend.js';
import { searchPoses } from './search/search-poses.js';
import type { Solver } from './solver.js';
import { median } from './statistics.js';
import { judge, type Verdict } from './verdict.js';

/** How many pixels of the area a search looks at. Many frames make a template good enough for the roughest. */
const ROUGH_SEARCH = 6000;
const COARSE_SEARCH = 22_000;
const FINE_SEARCH = 88_000;
const MANY_FRAMES = 12;

/** A frame is searched for again if its error is above this many pixels and this many times the usual one. */
const SUSPECT_ERROR = 0.5;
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
  const rough = searchPoses(
    solver,
    group,
    seeds,
    seeds.length >= MANY_FRAMES ? ROUGH_SEARCH : COARSE_SEARCH,
  ).found;
  const start = seeds.map((pose, frame) => pose ?? rough.get(frame)!.pose);
  let best = refineAndJudge(solver, group, start);

  // Searching again pays because the template now holds all the other frames, in register. A frame may also have
  // moved right out of a small crop.
  const areas = area.isCropped ? [area, area.uncropped()] : [area];
  const searches = areas.flatMap((searched) =>
    [COARSE_SEARCH, FINE_SEARCH].map((pixels) => ({ searched, pixels })),
  );
  for (const { searched, pixels } of searches) {
    const sure = surePoses(best);
    const lost = sure.filter((pose) => !pose).length;
    if (lost === 0) break;
    log(`Searching more widely for ${lost} of ${moving} frames.`);
    const known = withSeed(sure);
    const { found, precision } = searchPoses(solver, { ...group, area: searched }, known, pixels);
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
