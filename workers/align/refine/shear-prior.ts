import type { MotionBasis } from '../geometry/motion-model.js';
import type { Transform } from '../geometry/transform.js';
import { median } from '../statistics.js';
import type { Spring } from './normal-equations.js';

/** About this many pixels of a tile make one independent observation, shadows' errors included. */
const PIXELS_PER_OBSERVATION = 100;
/** Frames are expected to differ in shear by at least this many pixels at the area's rim. */
const LEAST_SPREAD = 0.1;

/**
 * A camera that moves hardly shears its picture. So a frame is drawn towards the shear of the others, which decides
 * where it shows too little to decide for itself, such as the darkest of a bracket. The pull fades as the frames
 * prove to differ, and as this one does.
 */
export function shearSprings(
  basis: MotionBasis,
  poses: Transform[],
  moving: number,
  tilePixels: number,
): Spring[] {
  const shears = poses.map((pose) => basis.shearOf(pose));
  return [...shears[0]!.keys()].flatMap((parameter) => {
    const values = shears.map((shear) => shear.get(parameter)!);
    const usual = median(values);
    const spread = Math.max(median(values.map((value) => Math.abs(value - usual))), LEAST_SPREAD);
    return values.slice(0, moving).map((value, frame) => {
      const stretch = value - usual;
      const stiffness = PIXELS_PER_OBSERVATION / tilePixels / (spread ** 2 + stretch ** 2);
      return { frame, parameter, stretch, stiffness };
    });
  });
}
