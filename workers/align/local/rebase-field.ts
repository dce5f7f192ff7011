import type { Heap } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import { grow, type Rectangle } from '../../pixels/geometry/rectangle.js';
import { fitField } from './fit-field.js';
import { Reading } from './readings.js';
import { shiftAt, type Field } from '../../pixels/geometry/sample-field.js';

const PROBES_PER_KNOT = 3;
/** The probes are exact, so the fit needs only enough stiffness to be solvable. */
const STIFFNESS = 1e-3;
/** Each round shrinks the error of inverting a field by the field's slope. */
const INVERTING_ROUNDS = 4;

/** Frames bend towards their common shape, the reference too. This restates a field as seen from the reference. */
export function rebaseField(
  heap: Heap,
  arena: Arena,
  bounds: Rectangle,
  field: Field | undefined,
  reference: Field,
): Field {
  const spacing = Math.min(field?.spacing ?? Infinity, reference.spacing);
  const { left, top, width, height } = grow(bounds, -1);
  const [columns, rows] = [width, height].map((side) => PROBES_PER_KNOT * Math.ceil(side / spacing) + 1) as [
    number,
    number,
  ];
  const count = columns * rows;
  const scratch = arena.rest();
  const start = scratch.take(4 * count * Reading.Floats);
  const probes = heap.floats.subarray(start / 4, start / 4 + count * Reading.Floats).fill(0);
  for (let index = 0, at = 0; index < count; index++, at += Reading.Floats) {
    const x = left + ((index % columns) * width) / (columns - 1);
    const y = top + (Math.floor(index / columns) * height) / (rows - 1);
    let back = { x: 0, y: 0 };
    for (let round = 0; round < INVERTING_ROUNDS; round++) back = shiftAt(reference, x - back.x, y - back.y);
    const shift = shiftAt(field, x - back.x, y - back.y);
    probes[at + Reading.X] = x;
    probes[at + Reading.Y] = y;
    probes[at + Reading.WeightXX] = probes[at + Reading.WeightYY] = 1;
    probes[at + Reading.ShiftX] = shift.x - back.x;
    probes[at + Reading.ShiftY] = shift.y - back.y;
  }
  return fitField(heap, scratch, { start, count }, bounds, { spacing, stiffness: STIFFNESS });
}
