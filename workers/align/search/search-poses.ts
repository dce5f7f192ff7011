import { withoutShift, type Transform } from '../geometry/transform.js';
import { centred, type Group } from '../group.js';
import type { Solver } from '../solver.js';
import { COARSE_SEARCH, Matcher, ROUGH_SEARCH, type Match } from './matcher.js';
import { ANY_TURN, ANY_ZOOM, NEAR, QUARTER_TURNS, sweepFrom, within } from './sweep.js';

/** So many frames make a template good enough for the roughest search. */
const MANY_FRAMES = 12;

/** Heights of a correlation peak: one that chance seldom reaches, one that it does not, and one that ends a search. */
const PLAUSIBLE = 4.5;
const CONVINCING = 7;
const UNMISTAKABLE = 18;
/** A frame whose peak is lower than this is looked for widely, and moves if it finds one so many times higher. */
const UNSETTLED = 10;
const WIDE_MARGIN = 1.4;

/** Turns are tried outwards from none, until a clear peak has been passed. */
function bestTurn(matcher: Matcher, frame: number, start: Transform, widest: number): Match {
  let best = matcher.match(frame, start, 0);
  for (let steps = 1; steps <= Math.ceil(widest / matcher.step); steps++) {
    const before = best;
    for (const turn of [steps * matcher.step, -steps * matcher.step]) {
      const { pose, height } = matcher.match(frame, start, turn);
      // A round object matches itself at any turn, so a wide one has to match better.
      const discounted = height / (1 + Math.abs(turn));
      if (discounted > best.height) best = { pose, height: discounted };
    }
    if (best === before && best.height > UNMISTAKABLE) break;
  }
  return best;
}

/**
 * Finds rough poses for the frames that have none. Each is matched against all frames placed before it, its
 * neighbours most, so that the stack cannot settle into groups of its own. Poor matches wait for a second round.
 */
export function searchPoses(solver: Solver, group: Group, known: (Transform | undefined)[]): Transform[] {
  const matcher = new Matcher(
    solver,
    group,
    known,
    known.length >= MANY_FRAMES ? ROUGH_SEARCH : COARSE_SEARCH,
  );
  const poses = [...known];
  const gap = (a: number, b: number) => Math.abs(group.places[a]! - group.places[b]!);
  const nearestPlaced = (frame: number) =>
    matcher.placed.reduce((a, b) => (gap(frame, b) < gap(frame, a) ? b : a));
  const { model } = solver.settings;
  const widest = within(model, NEAR).turn;

  const match = (frame: number): Match => {
    const neighbour = nearestPlaced(frame);
    const beside = poses[neighbour]!;
    const unshifted = withoutShift(beside, group.area.bounds);
    matcher.aimAtStack(frame);
    let best = bestTurn(matcher, frame, unshifted, widest);
    if (best.height < CONVINCING) {
      // In a scene that changes, the other frames only add noise.
      matcher.aimAtFrame(neighbour);
      const alone = bestTurn(matcher, frame, beside, widest);
      if (alone.height > best.height) best = alone;
    }
    // Most frames hardly move, which is a better guess than a chance peak.
    return best.height > PLAUSIBLE ? best : { pose: beside, height: 0 };
  };

  const widen = (frame: number, near: Match): Match => {
    const needed = WIDE_MARGIN * Math.max(near.height, CONVINCING);
    matcher.aimAtStack(frame);
    let best = near;
    for (const sweep of [QUARTER_TURNS, ANY_ZOOM, ANY_TURN]) {
      const peak = sweepFrom(matcher, frame, centred(group, frame), within(model, sweep))[0]!;
      if (peak.height > Math.max(needed, best.height)) best = peak;
      if (best.height > UNMISTAKABLE) break;
    }
    return best;
  };

  let waiting = [...poses.keys()].filter((frame) => !poses[frame]);
  waiting = waiting.toSorted((a, b) => gap(a, nearestPlaced(a)) - gap(b, nearestPlaced(b)));
  for (const isLastRound of [false, true]) {
    waiting = waiting.filter((frame) => {
      const near = match(frame);
      if (near.height < UNSETTLED && !isLastRound) return true;
      const { pose } = near.height < UNSETTLED ? widen(frame, near) : near;
      matcher.place(frame, pose);
      poses[frame] = pose;
      return false;
    });
  }
  return poses.map((pose) => pose!);
}
