import type { Question } from '../../../../messages/inspect.js';
import type { Size } from '../../../pixels/geometry/rectangle.js';
import { shiftAt } from '../../../pixels/geometry/sample-field.js';

export type Whereabouts = Pick<Extract<Question, { about: 'values' }>, 'point' | 'motion'>;

/** Finds the pixel of a picture that a point of the reference lies in, if it lies in any. */
export function locate(
  { point, motion }: Whereabouts,
  { width, height }: Size,
): { x: number; y: number } | undefined {
  if (!point) return undefined;
  let [x, y] = point;
  if (motion) {
    const shift = shiftAt(motion.field, x, y);
    const [u, v, w] = motion.matrix.map(([a, b, c]) => a * (x + shift.x) + b * (y + shift.y) + c);
    [x, y] = [Math.round(u! / w!), Math.round(v! / w!)];
  }
  return x >= 0 && y >= 0 && x < width && y < height ? { x, y } : undefined;
}
