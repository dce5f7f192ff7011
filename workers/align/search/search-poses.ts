import { areaOf, grow, rectangleAtLevel } from '../geometry/rectangle.js';
import {
  atLevel,
  centreOf,
  compose,
  IDENTITY,
  mapBounds,
  translation,
  turnAbout,
  type Point,
  type Transform,
} from '../geometry/transform.js';
import { levelWithin, type Group } from '../group.js';
import { preparePatches } from '../patches.js';
import type { Solver } from '../solver.js';
import { Correlator } from './correlator.js';

/** Heights of a correlation peak: one that chance seldom reaches, one that it does not, and one that ends a search. */
const PLAUSIBLE = 4.5;
const CONVINCING = 7;
const UNMISTAKABLE = 18;
/** In a frame's template all placed frames together weigh this much, and its next neighbour 1 more. */
const STACK_WEIGHT = 2;
/** Turns are tried in steps that move the area's rim by this many pixels. */
const TURN_STEP = 3;
/** Either way from a frame's neighbour, which may itself be turned 10 degrees from the reference. */
const WIDEST_TURN = (21 * Math.PI) / 180;

interface Found {
  pose: Transform;
  /** 0 where the pose is only a guess. */
  strength: number;
}

/**
 * Finds rough poses for the frames that have none, looking at about so many `pixels` of the area. Each is matched against all frames placed before it, its
 * neighbours most, so that the stack cannot settle into groups of its own. Poor matches wait for a second round.
 */
export function searchPoses(
  solver: Solver,
  group: Group,
  known: (Transform | undefined)[],
  pixels: number,
): { found: Map<number, Found>; precision: number } {
  const { heap, threads } = solver;
  const { frames, places, area } = group;
  const arena = solver.arena.rest();
  const level = levelWithin(group, pixels);
  const bounds = rectangleAtLevel(area.bounds, level);
  const correlator = new Correlator(heap, arena, area, level);
  const { spectrumBytes, grid } = correlator;
  const poses = known.map((pose) => pose && atLevel(pose, level));
  const reach = grow(grid, Math.min(grid.width, grid.height) >> 1);
  const wanted = poses.map((pose, frame) => ({ frame, rectangle: mapBounds(pose ?? IDENTITY, reach) }));
  const patches = preparePatches(solver, arena, frames, level, wanted);

  const spectra = arena.take(frames.length * spectrumBytes);
  const weights = arena.take(frames.length * 4);
  const template = arena.take(spectrumBytes);
  const candidate = arena.take(spectrumBytes);
  const placed: number[] = [];
  const place = (frame: number, pose: Transform) => {
    poses[frame] = pose;
    correlator.describe(patches, frame, pose, spectra + placed.length * spectrumBytes);
    placed.push(frame);
  };
  const gap = (a: number, b: number) => Math.abs(places[a]! - places[b]!);
  const nearestPlaced = (frame: number) => placed.reduce((a, b) => (gap(frame, b) < gap(frame, a) ? b : a));

  const centre = centreOf(bounds);
  const step = TURN_STEP / (Math.sqrt(areaOf(bounds)) / 2);
  const turns = solver.settings.model === 'translation' ? 0 : Math.ceil(WIDEST_TURN / step);
  /** The best match of a frame with the placed frames, weighted so, over turns from `start`. */
  const matchFrom = (frame: number, start: Transform, weightOf: (other: number) => number): Found => {
    heap.floats.set(placed.map(weightOf), weights / 4);
    heap.kernels.multiply(weights, spectra, 1, placed.length, spectrumBytes / 4, template);
    let best = { pose: start, strength: 0 };
    const tryTurn = (turn: number) => {
      threads.check();
      const turned = compose(start, turnAbout(centre, turn * step));
      correlator.describe(patches, frame, turned, candidate);
      const { x, y, height } = correlator.findShift(candidate, template);
      // A round object matches itself at any turn, so a wide one has to match better.
      const strength = height / (1 + Math.abs(turn * step));
      if (strength > best.strength) best = { pose: compose(turned, translation(x, y)), strength };
    };
    // Turns are tried outwards from none, until a clear peak has been passed.
    tryTurn(0);
    for (let turn = 1; turn <= turns; turn++) {
      const before = best.strength;
      tryTurn(turn);
      tryTurn(-turn);
      if (best.strength === before && before > UNMISTAKABLE) break;
    }
    return best;
  };
  const match = (frame: number): Found => {
    const neighbour = nearestPlaced(frame);
    const beside = poses[neighbour]!;
    const stackWeight = (other: number) => STACK_WEIGHT / placed.length + 1 / gap(frame, other) ** 2;
    let best = matchFrom(frame, withoutShift(beside, centre), stackWeight);
    if (best.strength < CONVINCING) {
      // In a scene that changes, the other frames only add noise.
      const alone = matchFrom(frame, beside, (other) => Number(other === neighbour));
      if (alone.strength > best.strength) best = alone;
    }
    // Most frames hardly move, which is a better guess than a chance peak.
    return best.strength > PLAUSIBLE ? best : { pose: beside, strength: 0 };
  };

  poses.forEach((pose, frame) => pose && place(frame, pose));
  const found = new Map<number, Found>();
  let waiting = [...poses.keys()].filter((frame) => !poses[frame]);
  waiting = waiting.toSorted((a, b) => gap(a, nearestPlaced(a)) - gap(b, nearestPlaced(b)));
  for (const isLastRound of [false, true]) {
    waiting = waiting.filter((frame) => {
      const result = match(frame);
      if (result.strength < CONVINCING && !isLastRound) return true;
      place(frame, result.pose);
      found.set(frame, { ...result, pose: atLevel(result.pose, -level) });
      return false;
    });
  }
  return { found, precision: TURN_STEP * 2 ** level };
}

/** The same turn and zoom, leaving `centre` where it is. */
function withoutShift(pose: Transform, centre: Point): Transform {
  return turnAbout(
    centre,
    Math.atan2(pose[3] - pose[1], pose[0] + pose[4]),
    Math.hypot(pose[3] - pose[1], pose[0] + pose[4]) / 2,
  );
}
