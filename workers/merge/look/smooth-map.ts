// Files and views read a small map by the same rule, so that they agree at any zoom.
import type { Rectangle, Size } from '../../pixels/geometry/rectangle.js';
import { mix } from '../../pixels/planes/arithmetic.js';
import { newPlane, type Plane, valuesOf, withScratch } from '../../pixels/planes/heap.js';

/** Its values lie on every `step`-th pixel of the picture, from the first. */
export interface SmoothMap extends Size {
  step: number;
  values: Float32Array | Uint8Array;
}

/** These are `width` by `height` places, `step` pixels of the picture apart. (0, 0) is the first pixel's centre. */
export interface Places extends Rectangle {
  step: number;
}

/** Interpolates linearly. The map's outermost values repeat without end. */
export function sampleMap({ values, ...map }: SmoothMap, { left, top, step, width, height }: Places): Plane {
  const onMap = (place: number, length: number) => Math.min(Math.max(place / map.step, 0), length - 1);
  const columns = new Float64Array(width);
  for (let x = 0; x < width; x++) columns[x] = onMap(left + x * step, map.width);
  const target = newPlane({ width, height });
  withScratch(() => {
    const rows: Plane[] = [];
    const stretched = (row: number) => {
      const plane = newPlane({ width, height: 1 });
      const [into, start, last] = [valuesOf(plane), row * map.width, map.width - 1];
      for (let x = 0; x < width; x++) {
        const column = columns[x]! | 0;
        const before = values[start + column]!;
        into[x] = before + (values[start + Math.min(column + 1, last)]! - before) * (columns[x]! - column);
      }
      return plane;
    };
    const rowAt = (row: number) => (rows[row] ??= stretched(row));
    // A kernel overruns its row, so the rows must be filled from the top.
    for (let y = 0; y < height; y++) {
      const place = onMap(top + y * step, map.height);
      const into = { width, height: 1, at: target.at + 4 * y * width };
      mix(rowAt(Math.floor(place)), rowAt(Math.ceil(place)), place % 1, into);
    }
  });
  return target;
}
