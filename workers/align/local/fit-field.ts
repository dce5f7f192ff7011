import type { Heap } from '../../kernels/align.js';
import { localKernels } from '../../kernels/local.js';
import type { Arena } from '../../kernels/arena.js';
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { totalWeight, type Readings } from './readings.js';
import type { Field } from '../../pixels/geometry/sample-field.js';

/** How freely a field may bend. */
export interface Freedom {
  /** Between knots, in pixels. */
  spacing: number;
  /** The cost of bending, where the readings around an average knot weigh 1. */
  stiffness: number;
}

/** As shares of the stiffness. Where nothing can be read, they level the field off and then let it fade. */
const TENSION = 0.1;
const FADING = 0.005;

type Tap = [along: number, across: number, factor: number];

/** The differences between knots that cost, each with its share: a thin plate's bending, its slope and its height. */
// prettier-ignore
const DIFFERENCES: [share: number, ...taps: Tap[]][] = [
  [1, [0, 0, 1], [1, 0, -2], [2, 0, 1]],
  [1, [0, 0, 1], [0, 1, -2], [0, 2, 1]],
  [2, [0, 0, 1], [1, 0, -1], [0, 1, -1], [1, 1, 1]],
  [TENSION, [0, 0, 1], [1, 0, -1]],
  [TENSION, [0, 0, 1], [0, 1, -1]],
  [FADING, [0, 0, 1]],
];

function addStiffness(
  matrix: Float32Array,
  stride: number,
  lineKnots: number,
  lines: number,
  stiffness: number,
): void {
  for (const [share, ...taps] of DIFFERENCES) {
    const [length, depth] = taps.at(-1)!;
    taps.forEach(([along, across, factor], index) => {
      for (const other of taps.slice(index)) {
        const value = stiffness * share * factor * other[2];
        const offset = 2 * (across * lineKnots + along) * stride + 2 * (other[1] * lineKnots + other[0]);
        for (let line = 0; line < lines - depth; line++) {
          for (let knot = line * lineKnots, end = knot + lineKnots - length; knot < end; knot++) {
            const entry = 2 * knot * (stride + 1) + offset;
            matrix[entry]! += value;
            matrix[entry + stride + 1]! += value;
          }
        }
      }
    });
  }
}

/** The smoothing spline through readings that lie inside `bounds`, perhaps without those of one fold. */
export function fitField(
  heap: Heap,
  scratch: Arena,
  readings: Readings,
  bounds: Rectangle,
  { spacing, stiffness }: Freedom,
  heldOut = -1,
): Field {
  const { floats } = heap;
  const spans = [bounds.width, bounds.height].map((side) => Math.ceil(side / spacing)) as [number, number];
  const [columns, rows] = [spans[0] + 3, spans[1] + 3];
  const left = Math.round(bounds.left + (bounds.width - spacing * spans[0]) / 2) - spacing;
  const top = Math.round(bounds.top + (bounds.height - spacing * spans[1]) / 2) - spacing;
  // Lines of knots run along the shorter side, which keeps the matrix's band narrow.
  const axis = columns > rows ? 1 : 0;
  const [lineKnots, lines] = axis ? [rows, columns] : [columns, rows];
  const size = 2 * columns * rows;
  const band = 2 * (3 * lineKnots + 4);
  const stride = band + 16;

  const arena = scratch.rest();
  const zeros = (count: number) => {
    const start = arena.take(4 * count) / 4;
    return floats.subarray(start, start + count).fill(0);
  };
  const matrix = zeros(size * (stride + 1));
  const vector = zeros(size + 4);
  const gain = (2 * spans[0] * spans[1]) / totalWeight(heap, readings);
  const [firstAlong, firstAcross] = axis ? [top, left] : [left, top];
  const kernels = localKernels(heap);
  kernels.addReadings(
    readings.start,
    readings.count,
    heldOut,
    gain,
    axis,
    firstAlong,
    firstAcross,
    spacing,
    lineKnots,
    matrix.byteOffset,
    stride,
    vector.byteOffset,
    arena.take(32),
  );
  addStiffness(matrix, stride, lineKnots, lines, stiffness);
  kernels.solveBand(matrix.byteOffset, size, band, stride, vector.byteOffset);

  const field: Field = { left, top, spacing, columns, x: [], y: [] };
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const at = 2 * (axis ? column * rows + row : row * columns + column);
      field.x.push(vector[at]!);
      field.y.push(vector[at + 1]!);
    }
  }
  return field;
}
