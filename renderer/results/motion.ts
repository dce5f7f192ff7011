import type { Matrix } from '../../messages/alignment.js';
import type { Size } from '../state/view.js';

export interface Motion {
  /** Pixels to the right and down. */
  x: number;
  y: number;
  /** Clockwise. */
  degrees: number;
  scale: number;
}

/** How a matrix moves the middle of the picture, which unlike its corner is not swung about by a turn. */
export function motionOf([a, b, c]: Matrix, { width, height }: Size): Motion {
  const [x, y] = [(width - 1) / 2, (height - 1) / 2];
  const w = c[0] * x + c[1] * y + c[2];
  const [u, v] = [(a[0] * x + a[1] * y + a[2]) / w, (b[0] * x + b[1] * y + b[2]) / w];
  const [ux, uy] = [(a[0] - u * c[0]) / w, (a[1] - u * c[1]) / w];
  const [vx, vy] = [(b[0] - v * c[0]) / w, (b[1] - v * c[1]) / w];
  return {
    x: u - x,
    y: v - y,
    degrees: (Math.atan2(vx - uy, ux + vy) * 180) / Math.PI,
    scale: Math.sqrt(Math.abs(ux * vy - uy * vx)),
  };
}
