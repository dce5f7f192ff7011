// The heights whose steps fit the slopes best (Simchony, Chellappa and Shao, 1990): cosines across the picture leave
// a chain of equations down each column. The three stages run in order, each on any parts at once.
import type { Size } from '../../pixels/geometry/rectangle.js';
import { cosineTransform } from './cosine-transform.js';

export interface HeightField extends Size {
  values: Float32Array;
}

/** Rows or columns, from the first to before the second. */
export type Span = [from: number, to: number];
/** A row's rises to the right and downwards, for one pixel's distance. */
export type Slopes = { across: Float32Array; down: Float32Array };

const rowOf = ({ values, width }: HeightField, y: number) => values.subarray(y * width, (y + 1) * width);

/** Fills rows with the cosines of how far each pixel should stand above its neighbours, summed. */
export function analyseRows(field: HeightField, [from, to]: Span, slopesAt: (y: number) => Slopes): void {
  const { width, height } = field;
  const transform = cosineTransform(width, false);
  let [above, here] = [slopesAt(Math.max(from - 1, 0)), slopesAt(from)];
  for (let y = from; y < to; y++) {
    const below = slopesAt(Math.min(y + 1, height - 1));
    const { across, down } = here;
    const row = rowOf(field, y);
    for (let x = 0; x < width; x++) {
      const rise = (x > 0 ? across[x - 1]! + across[x]! : 0) + (y > 0 ? above.down[x]! + down[x]! : 0);
      const onward =
        (x < width - 1 ? across[x]! + across[x + 1]! : 0) + (y < height - 1 ? down[x]! + below.down[x]! : 0);
      row[x] = (rise - onward) / 2;
    }
    transform(row);
    [above, here] = [here, below];
  }
}

export function solveColumns({ values, width, height }: HeightField, [from, to]: Span): void {
  const [factors, partial] = [new Float64Array(height), new Float64Array(height)];
  for (let x = from; x < to; x++) {
    const stiffness = 4 * Math.sin((Math.PI * x) / (2 * width)) ** 2;
    for (let y = 0, factor = 0, carried = 0; y < height; y++) {
      const pivot = stiffness + Number(y > 0) + Number(y < height - 1) - factor;
      // Slopes leave the mean height open, so the last row's is taken as zero.
      factors[y] = factor = pivot > 0 ? 1 / pivot : 0;
      partial[y] = carried = (values[y * width + x]! + carried) * factor;
    }
    for (let y = height - 1, next = 0; y >= 0; y--)
      values[y * width + x] = next = partial[y]! + factors[y]! * next;
  }
}

/** Leaves the heights in the rows, and gives the least and the greatest. */
export function synthesiseRows(field: HeightField, [from, to]: Span): [least: number, greatest: number] {
  const transform = cosineTransform(field.width, true);
  let [least, greatest] = [Infinity, -Infinity];
  for (let y = from; y < to; y++) {
    const row = rowOf(field, y);
    transform(row);
    for (let x = 0; x < row.length; x++) {
      least = Math.min(least, row[x]!);
      greatest = Math.max(greatest, row[x]!);
    }
  }
  return [least, greatest];
}
