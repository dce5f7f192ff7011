import { PARAMETERS, type MotionModel } from '../geometry/motion-model.js';
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import {
  centreOf,
  compose,
  mapPoint,
  meanDistance,
  translation,
  withoutShift,
  type Transform,
} from '../geometry/transform.js';
import type { Group } from '../group.js';
import { descend, type Descent } from '../refine/descend.js';
import type { Solver } from '../solver.js';
import { clearestLevel } from './gauge.js';

/** A freedom is supported if a frame uses it for more than this many times its estimated error. */
const SUPPORTED = 4;
/** With less freedom, no frame's error may grow by more than this factor. */
const WORSE = 1.25;

/** The motion of a plainer model that agrees with a pose at the centre of an area. */
function reduce(pose: Transform, model: MotionModel, area: Rectangle): Transform {
  const centre = centreOf(area);
  const { x, y } = mapPoint(pose, centre.x, centre.y);
  const shift = translation(x - centre.x, y - centre.y);
  return model === 'translation' ? shift : compose(shift, withoutShift(pose, area));
}

/**
 * Frames that show little spend their freedom on noise and shadows. This solves again with less of it, where no
 * frame makes clear use of more, and keeps the result if its errors are smaller.
 */
export function simplify(solver: Solver, group: Group, descent: Descent): Descent {
  const { moving, area } = group;
  let best = descent;
  for (const model of ['similarity', 'translation'] as const) {
    if (PARAMETERS[model] >= PARAMETERS[solver.settings.model]) continue;
    const errors = best.proofs.map((proof) => proof?.error);
    const start = best.poses.map((pose, frame) => (frame < moving ? reduce(pose, model, area.bounds) : pose));
    const isSupported = errors.some(
      (error, frame) =>
        error !== undefined &&
        meanDistance(start[frame]!, best.poses[frame]!, area.bounds) > SUPPORTED * error,
    );
    if (isSupported || errors.every((error) => error === undefined)) break;
    const plain = descend(
      { ...solver, settings: { ...solver.settings, model } },
      group,
      start,
      clearestLevel(best),
    );
    const ratios = errors.flatMap((error, frame) =>
      error === undefined ? [] : (plain.proofs[frame]?.error ?? Infinity) / error,
    );
    if (Math.max(...ratios) > WORSE || ratios.reduce((a, b) => a * b) > 1) break;
    best = plain;
  }
  return best;
}
