import { PARAMETERS, type MotionModel } from '../geometry/motion-model.js';
import type { Transform } from '../geometry/transform.js';
import type { Match, Matcher } from './matcher.js';

/** Every turn within `turn` radians of each of `headings`, with every zoom whose logarithm is within `zoom`. */
export interface Sweep {
  headings: number[];
  turn: number;
  zoom: number;
}

const DEGREE = Math.PI / 180;
const QUARTERS = [0, 90, 180, -90].map((degrees) => degrees * DEGREE);
const WIDEST_ZOOM = Math.log(1.5);

/** Either way from a frame's neighbour, which may itself be turned 10 degrees from the reference. */
export const NEAR: Sweep = { headings: [0], turn: 21 * DEGREE, zoom: 0 };
export const QUARTER_TURNS: Sweep = { headings: QUARTERS, turn: 3 * DEGREE, zoom: 0 };
export const ANY_ZOOM: Sweep = { headings: [0], turn: 0, zoom: WIDEST_ZOOM };
export const ANY_TURN: Sweep = { headings: QUARTERS, turn: 45 * DEGREE, zoom: 0 };
export const ANY_TURN_AND_ZOOM: Sweep = { ...ANY_TURN, zoom: WIDEST_ZOOM };

/** As much of a sweep as a model can follow. */
export function within(model: MotionModel, sweep: Sweep): Sweep {
  if (model === 'translation') return { headings: [0], turn: 0, zoom: 0 };
  return PARAMETERS[model] < PARAMETERS.similarity ? { ...sweep, zoom: 0 } : sweep;
}

function stepsWithin(limit: number, step: number): number[] {
  const count = Math.round(limit / step);
  return Array.from({ length: 2 * count + 1 }, (_, i) => (i - count) * step);
}

/** A frame's matches at all turns and zooms of a sweep from `start`, the best first. */
export function sweepFrom(matcher: Matcher, frame: number, start: Transform, sweep: Sweep): Match[] {
  const zooms = stepsWithin(sweep.zoom, matcher.step);
  return sweep.headings
    .flatMap((heading) => stepsWithin(sweep.turn, matcher.step).map((turn) => heading + turn))
    .flatMap((turn) => zooms.map((zoom) => matcher.match(frame, start, turn, zoom)))
    .toSorted((a, b) => b.height - a.height);
}
