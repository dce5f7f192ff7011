import type { Heap, Pointer } from '../../kernels/align.js';
import { shiftAt, type Field } from '../../pixels/geometry/sample-field.js';

/** A reading says by how much a frame should be shifted at one place. It has these floats, in full-resolution pixels. */
export const enum Reading {
  X,
  Y,
  /** How firmly it says so, by direction: a straight edge says nothing along itself. */
  WeightXX,
  WeightXY,
  WeightYY,
  ShiftX,
  ShiftY,
  /** The readings of one fold are held out of a fit together. */
  Fold,
  /** The size of a pixel of the level at which it was taken. */
  Pixel,
  /** The square of the shift that a change of light could feign there. */
  Feigned,
  Floats,
}

export const READING_BYTES = 4 * Reading.Floats;
/** One for each place in a block of two by two tiles. */
export const FOLDS = 4;
/** In a level's pixels. A reading that is missed by much more is likely of something else, such as a moving shadow. */
const OUTLYING = 0.5;

/** One frame's. */
export interface Readings {
  start: Pointer;
  count: number;
}

export function totalWeight({ floats }: Heap, { start, count }: Readings): number {
  let total = 0;
  for (let at = start / 4, end = at + count * Reading.Floats; at < end; at += Reading.Floats) {
    total += floats[at + Reading.WeightXX]! + floats[at + Reading.WeightYY]!;
  }
  return total;
}

/** The readings' weighted mean of one of their floats. */
export function meanOf(heap: Heap, readings: Readings, part: Reading): number {
  const { floats } = heap;
  let sum = 0;
  for (
    let at = readings.start / 4, end = at + readings.count * Reading.Floats;
    at < end;
    at += Reading.Floats
  ) {
    sum += (floats[at + Reading.WeightXX]! + floats[at + Reading.WeightYY]!) * floats[at + part]!;
  }
  return sum / totalWeight(heap, readings);
}

function weightedSquare(floats: Float32Array, at: number, x: number, y: number): number {
  return (
    floats[at + Reading.WeightXX]! * x * x +
    2 * floats[at + Reading.WeightXY]! * x * y +
    floats[at + Reading.WeightYY]! * y * y
  );
}

/** The mean square distance between two fields, as far as the readings could see it. */
export function meanSquare(heap: Heap, readings: Readings, first?: Field, second?: Field): number {
  const { floats } = heap;
  let sum = 0;
  for (
    let at = readings.start / 4, end = at + readings.count * Reading.Floats;
    at < end;
    at += Reading.Floats
  ) {
    const [x, y] = [floats[at + Reading.X]!, floats[at + Reading.Y]!];
    const [a, b] = [shiftAt(first, x, y), shiftAt(second, x, y)];
    sum += weightedSquare(floats, at, a.x - b.x, a.y - b.y);
  }
  return (2 * sum) / totalWeight(heap, readings);
}

/** How badly a field misses the readings of a fold: the sum of weighted squares, but with less say for outliers. */
export function misfit({ floats }: Heap, { start, count }: Readings, fold: number, field: Field | undefined) {
  let loss = 0;
  let weights = 0;
  for (let at = start / 4, end = at + count * Reading.Floats; at < end; at += Reading.Floats) {
    const xx = floats[at + Reading.WeightXX]!;
    const yy = floats[at + Reading.WeightYY]!;
    if (floats[at + Reading.Fold] !== fold || xx + yy === 0) continue;
    const shift = shiftAt(field, floats[at + Reading.X]!, floats[at + Reading.Y]!);
    const x = shift.x - floats[at + Reading.ShiftX]!;
    const y = shift.y - floats[at + Reading.ShiftY]!;
    const square = weightedSquare(floats, at, x, y);
    const scale = (xx + yy) * (OUTLYING * floats[at + Reading.Pixel]!) ** 2;
    loss += 2 * scale * Math.log1p(square / scale);
    weights += xx + yy;
  }
  return { loss, weights };
}
