import type { Matrix, Motion } from '../../../messages/alignment.js';

export const isUnmoved = (matrix: Matrix) =>
  matrix.every((row, y) => row.every((value, x) => Math.abs(value - Number(x === y)) < 1e-9));

/** The same motion between pictures of which `step` pixels have become one. */
export function reducedMotion({ matrix, field }: Motion, step: number): Motion {
  const [[a, b, x], [c, d, y], [g, h, w]] = matrix;
  const smaller = (value: number) => value / step;
  return {
    matrix: [
      [a, b, x / step],
      [c, d, y / step],
      [g * step, h * step, w],
    ],
    field: field && {
      ...field,
      left: smaller(field.left),
      top: smaller(field.top),
      spacing: smaller(field.spacing),
      x: field.x.map(smaller),
      y: field.y.map(smaller),
    },
  };
}
