import type { Field } from '../../../messages/field.js';

export type { Field };

/** `width` by `height` points of the reference frame, `step` pixels apart. The first is at (`left`, `top`). */
export interface Lattice {
  left: number;
  top: number;
  step: number;
  width: number;
  height: number;
}

/** Row after row. */
export interface Shifts {
  x: Float32Array;
  y: Float32Array;
}

/** Sets the weights of four knots in a line for a position counted in knots, and gives the first one's index. */
function splineWeights(position: number, weights: Float64Array): number {
  const second = Math.floor(position);
  const t = position - second;
  const rest = 1 - t;
  weights[0] = (rest * rest * rest) / 6;
  weights[1] = 2 / 3 - t * t * (1 - t / 2);
  weights[2] = 2 / 3 - rest * rest * (1 - rest / 2);
  weights[3] = (t * t * t) / 6;
  return second - 1;
}

const within = (index: number, count: number) => Math.min(Math.max(index, 0), count - 1);

/** One row of knots, interpolated at the lattice's columns. */
function sampleKnotRow(field: Field, row: number, { left, step, width }: Lattice): Shifts {
  const { columns } = field;
  const line = { x: new Float32Array(width), y: new Float32Array(width) };
  const weights = new Float64Array(4);
  for (let column = 0; column < width; column++) {
    const first = splineWeights((left + column * step - field.left) / field.spacing, weights);
    for (let tap = 0; tap < 4; tap++) {
      const knot = row * columns + within(first + tap, columns);
      line.x[column]! += weights[tap]! * field.x[knot]!;
      line.y[column]! += weights[tap]! * field.y[knot]!;
    }
  }
  return line;
}

function blend(lines: Float32Array[], weights: Float64Array, target: Float32Array, start: number): void {
  const [a, b, c, d] = lines as [Float32Array, Float32Array, Float32Array, Float32Array];
  const [p, q, r, s] = [weights[0]!, weights[1]!, weights[2]!, weights[3]!];
  for (let at = 0; at < a.length; at++)
    target[start + at] = p * a[at]! + q * b[at]! + r * c[at]! + s * d[at]!;
}

/** The field's shifts on a lattice, in the start of `target` if there is one. */
export function sampleField(field: Field, lattice: Lattice, target?: Shifts): Shifts {
  const { top, step, width, height } = lattice;
  const shifts = target ?? { x: new Float32Array(width * height), y: new Float32Array(width * height) };
  const rows = field.x.length / field.columns;
  const knotRows: Shifts[] = [];
  const weights = new Float64Array(4);
  for (let row = 0; row < height; row++) {
    const first = splineWeights((top + row * step - field.top) / field.spacing, weights);
    const lines = [0, 1, 2, 3]
      .map((tap) => within(first + tap, rows))
      .map((index) => (knotRows[index] ??= sampleKnotRow(field, index, lattice)));
    for (const axis of ['x', 'y'] as const) {
      const values = lines.map((line) => line[axis]);
      blend(values, weights, shifts[axis], row * width);
    }
  }
  return shifts;
}

export function rangeOf(values: Float32Array): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

const weightsAcross = new Float64Array(4);
const weightsDown = new Float64Array(4);

/** The shift at one point. Without a field there is none. */
export function shiftAt(field: Field | undefined, x: number, y: number): { x: number; y: number } {
  const shift = { x: 0, y: 0 };
  if (!field) return shift;
  const { columns, spacing } = field;
  const left = splineWeights((x - field.left) / spacing, weightsAcross);
  const top = splineWeights((y - field.top) / spacing, weightsDown);
  for (let row = 0; row < 4; row++) {
    const start = within(top + row, field.x.length / columns) * columns;
    for (let column = 0; column < 4; column++) {
      const knot = start + within(left + column, columns);
      const weight = weightsDown[row]! * weightsAcross[column]!;
      shift.x += weight * field.x[knot]!;
      shift.y += weight * field.y[knot]!;
    }
  }
  return shift;
}
