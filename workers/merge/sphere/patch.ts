import type { Sphere } from '../../../messages/lights.js';

/** A square of a frame around the sphere, as light. */
export interface Patch {
  side: number;
  values: Float32Array;
}

/** Interpolates, and repeats the outermost values without end. */
export function valueAt({ side, values }: Patch, x: number, y: number): number {
  const [u, v] = [Math.min(Math.max(x, 0), side - 1.001), Math.min(Math.max(y, 0), side - 1.001)];
  const [across, down] = [u - Math.floor(u), v - Math.floor(v)];
  const at = Math.floor(v) * side + Math.floor(u);
  const upper = values[at]! + across * (values[at + 1]! - values[at]!);
  const lower = values[at + side]! + across * (values[at + side + 1]! - values[at + side]!);
  return upper + down * (lower - upper);
}

/** Where a pixel of a patch lies on the sphere, in radii to the right and up. */
export const placeOn = ({ x, y, radius }: Sphere, side: number, at: number): [number, number] => [
  ((at % side) - x) / radius,
  (y - Math.floor(at / side)) / radius,
];
