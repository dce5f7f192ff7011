import type { Matrix } from '../../../messages/alignment.js';
import { hash } from './noise.js';

const MOST_SHIFT = 0.012;
const MOST_TURN = 0.012;
const MOST_ZOOM = 0.004;

/** The motion of an unsteady camera in one frame, about the picture's centre. The first frame is still. */
export function shake(frame: number, width: number, height: number, seed: number): Matrix {
  const random = (draw: number) => (frame === 0 ? 0 : 2 * hash(frame, draw, seed) - 1);
  const scale = 1 + MOST_ZOOM * random(0);
  const cos = scale * Math.cos(MOST_TURN * random(1));
  const sin = scale * Math.sin(MOST_TURN * random(1));
  const [x, y] = [(width - 1) / 2, (height - 1) / 2];
  const reach = MOST_SHIFT * Math.max(width, height);
  return [
    [cos, 0 - sin, x - cos * x + sin * y + reach * random(2)],
    [sin, cos, y - sin * x - cos * y + reach * random(3)],
    [0, 0, 1],
  ];
}
