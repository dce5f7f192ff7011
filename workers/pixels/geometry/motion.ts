import type { Matrix, Motion } from '../../../messages/alignment.js';
import type { Lattice } from './sample-field.js';

type Spacing = Pick<Lattice, 'left' | 'top' | 'step'>;

export const isUnmoved = (matrix: Matrix) =>
  matrix.every((row, y) => row.every((value, x) => Math.abs(value - Number(x === y)) < 1e-9));

/** Gives the motion from a lattice's points to a picture of the frame whose pixels are the points of `onFrame`. */
export function betweenLattices(
  { matrix, field }: Motion,
  { left, top, step }: Spacing,
  onFrame: Spacing,
): Motion {
  const [u, v, w] = matrix.map(([a, b, c]) => [a * step, b * step, a * left + b * top + c]) as Matrix;
  const from = (row: Matrix[0], origin: number) =>
    row.map((value, index) => (value - origin * w[index]!) / onFrame.step) as Matrix[0];
  const smaller = (value: number) => value / step;
  return {
    matrix: [from(u, onFrame.left), from(v, onFrame.top), w],
    field: field && {
      ...field,
      left: smaller(field.left - left),
      top: smaller(field.top - top),
      spacing: smaller(field.spacing),
      x: field.x.map(smaller),
      y: field.y.map(smaller),
    },
  };
}

/** A rectangle in a picture, from the centre of its first pixel to that of its last. */
export type Extent = [left: number, top: number, right: number, bottom: number];

/** Gives the extent that holds an extent's image. Near a homography's horizon it has no end, and behind it is none. */
export function extentThrough(matrix: Matrix, [left, top, right, bottom]: Extent): Extent | undefined {
  const corners = [left, right].flatMap((x) =>
    [top, bottom].map((y) => matrix.map(([a, b, c]) => a * x + b * y + c) as Matrix[0]),
  );
  const inFront = corners.filter(([, , w]) => w > 0).length;
  if (inFront < 4) return inFront ? [-Infinity, -Infinity, Infinity, Infinity] : undefined;
  const [xs, ys] = [corners.map(([x, , w]) => x / w), corners.map(([, y, w]) => y / w)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}
