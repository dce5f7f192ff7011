import type { Heap, Pointer } from '../../kernels/align.js';
import type { Field } from '../../pixels/geometry/sample-field.js';

/** What is known of one frame's local motion. */
export interface Bend {
  field?: Field | undefined;
  /** Counts steps of freedom, from a field that is nearly affine. */
  step: number;
  /** In pixels: by how much the readings that were held out were missed. */
  miss: number;
}

export const UNBENT: Bend = { step: 0, miss: Infinity };

const HEADER_FLOATS = 7;
/** Enough for the closest knots over the narrowest area. */
const MOST_KNOTS = 8192;

/** The room that a bend takes in the heap, through which it returns from another thread. */
export const BEND_BYTES = 4 * (HEADER_FLOATS + 2 * MOST_KNOTS);

export function writeBend({ floats }: Heap, at: Pointer, { field, step, miss }: Bend): void {
  const { left = 0, top = 0, spacing = 0, columns = 0, x = [], y = [] } = field ?? {};
  floats
    .subarray(at / 4, (at + BEND_BYTES) / 4)
    .set([step, miss, left, top, spacing, columns, x.length].concat(x, y));
}

export function readBend({ floats }: Heap, at: Pointer): Bend {
  const values = floats.subarray(at / 4);
  const [step = 0, miss = 0, left = 0, top = 0, spacing = 0, columns = 0, knots = 0] = values;
  const shifts = (start: number) => Array.from(values.subarray(start, start + knots));
  const [x, y] = [shifts(HEADER_FLOATS), shifts(HEADER_FLOATS + knots)];
  return { field: knots > 0 ? { left, top, spacing, columns, x, y } : undefined, step, miss };
}
