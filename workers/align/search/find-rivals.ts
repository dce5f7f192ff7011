import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { compose, cornerDistance, withoutShift, type Transform } from '../geometry/transform.js';
import { centred, type Group } from '../group.js';
import type { Solver } from '../solver.js';
import { COARSE_SEARCH, FINE_SEARCH, Matcher, ROUGH_SEARCH, type Match } from './matcher.js';
import { ANY_TURN, ANY_TURN_AND_ZOOM, ANY_ZOOM, NEAR, sweepFrom, within, type Sweep } from './sweep.js';

/** A sweep's best so many peaks are followed to the finest search level, and the best so many there are rivals. */
const SHORTLIST = 4;
const RIVALS = 3;
/** A peak below this share of the highest is not followed. */
const LEAST_SHARE = 0.65;
/** Peaks fewer than this many steps apart are one. */
const SAME_PEAK = 2;
/** In steps of turn or zoom. */
const LONGEST_CLIMB = 4;

export interface Reach {
  sweeps: Sweep[];
  pixels: number;
  /** Whether the sweeps start from the turn and zoom of the frame's neighbour. */
  isNear: boolean;
}

/** Ever less likely and more costly places to look. */
export const REACHES: Reach[] = [
  { sweeps: [NEAR], pixels: COARSE_SEARCH, isNear: true },
  { sweeps: [ANY_TURN, ANY_ZOOM], pixels: COARSE_SEARCH, isNear: false },
  { sweeps: [NEAR], pixels: FINE_SEARCH, isNear: true },
  { sweeps: [ANY_TURN_AND_ZOOM], pixels: 1.5 * ROUGH_SEARCH, isNear: false },
];

function highestPeaks(matches: Match[], apart: number, bounds: Rectangle, count: number): Match[] {
  const peaks: Match[] = [];
  for (const match of matches.toSorted((a, b) => b.height - a.height)) {
    if (peaks.length === count || match.height <= LEAST_SHARE * (peaks[0]?.height ?? 0)) break;
    if (peaks.every(({ pose }) => cornerDistance(pose, match.pose, bounds) > apart)) peaks.push(match);
  }
  return peaks;
}

/** Turns and zooms the first frame a step at a time, as far as `free` lets it, while it matches better. */
function climb(matcher: Matcher, start: Transform, free: Sweep): Match {
  let best = matcher.match(0, start, 0);
  const follow = (turn: number, zoom: number) => {
    const from = best;
    for (let steps = 0; steps < LONGEST_CLIMB; steps++) {
      const next = matcher.match(0, best.pose, turn, zoom);
      if (next.height <= best.height) break;
      best = next;
    }
    return best !== from;
  };
  if (free.turn > 0 && !follow(matcher.step, 0)) follow(-matcher.step, 0);
  if (free.zoom > 0 && !follow(0, matcher.step)) follow(0, -matcher.step);
  return best;
}

/** The places where a group's first frame may belong, given the poses of the others, its neighbour's first. */
export function findRivals(solver: Solver, group: Group, anchors: Transform[], reach: Reach): Match[] {
  const { model } = solver.settings;
  const { bounds } = group.area;
  const matcherFor = (pixels: number) => {
    const matcher = new Matcher(solver, group, [undefined, ...anchors], pixels);
    matcher.aimAtStack(0);
    return matcher;
  };
  const rough = matcherFor(reach.pixels);
  const middle = centred(group, 0);
  const start = reach.isNear ? compose(middle, withoutShift(anchors[0]!, bounds)) : middle;
  const matches = reach.sweeps.flatMap((sweep) => sweepFrom(rough, 0, start, within(model, sweep)));
  const shortlist = highestPeaks(matches, SAME_PEAK * rough.precision, bounds, SHORTLIST);
  if (shortlist.length === 0) return [];

  const fine = reach.pixels === FINE_SEARCH ? rough : matcherFor(FINE_SEARCH);
  const peaks = shortlist.map(({ pose }) => climb(fine, pose, within(model, ANY_TURN_AND_ZOOM)));
  return highestPeaks(peaks, fine.precision, bounds, RIVALS);
}
