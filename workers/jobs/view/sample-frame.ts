import type { Matrix } from '../../../messages/alignment.js';
import type { ViewGrid } from '../../../messages/view.js';
import { rangeOf, sampleField } from '../../pixels/geometry/sample-field.js';
import { readColour } from '../../pixels/pyramid/read-colour.js';
import type { StoredFrame } from '../../pixels/pyramid/stored-frame.js';
import type { MovedFrame } from './moved-frame.js';

/** Where sample (`column`, `row`) of the grid lies in the frame, from the outer corner of its first pixel. */
function locate([a, b, c]: Matrix, grid: ViewGrid, column: number, row: number): [x: number, y: number] {
  const x = grid.left + (column + 0.5) * grid.step - 0.5;
  const y = grid.top + (row + 0.5) * grid.step - 0.5;
  const w = c[0] * x + c[1] * y + c[2];
  return [(a[0] * x + a[1] * y + a[2]) / w + 0.5, (b[0] * x + b[1] * y + b[2]) / w + 0.5];
}

/** The level whose pixels are about as large as the samples, erring towards the sharper one. */
function chooseLevel(frame: StoredFrame, [a, b, c]: Matrix, step: number): number {
  const magnification = Math.sqrt(Math.abs(a[0] * b[1] - a[1] * b[0])) / Math.abs(c[2]);
  const level = Math.floor(Math.log2(step * magnification) + 0.25) || 0;
  return Math.max(0, Math.min(frame.levels.length - 1, level));
}

/** The pixels of a level, along one axis, that interpolation between the given positions touches. */
function span(positions: number[], shrink: number, size: number): [start: number, length: number] {
  if (!positions.every(Number.isFinite)) return [0, size];
  const start = Math.min(size - 1, Math.max(0, Math.floor(Math.min(...positions) / shrink - 0.5)));
  const end = Math.min(size, Math.max(start + 1, Math.ceil(Math.max(...positions) / shrink + 0.5) + 1));
  return [start, end - start];
}

/** Blends two packed RGBA pixels, two channels at a time. `share` of 256 goes to the second. */
function mix(first: number, second: number, share: number): number {
  const rest = 256 - share;
  const even = Math.imul(first & 0xff00ff, rest) + Math.imul(second & 0xff00ff, share) + 0x800080;
  const odd =
    Math.imul((first >>> 8) & 0xff00ff, rest) + Math.imul((second >>> 8) & 0xff00ff, share) + 0x800080;
  return ((even >>> 8) & 0xff00ff) | (odd & 0xff00ff00);
}

/** The frame as seen through its motion on the grid: bilinear RGBA, transparent outside the frame. */
export function sampleFrame(
  { frame, matrix, field }: MovedFrame,
  grid: ViewGrid,
): Uint8ClampedArray<ArrayBuffer> {
  const level = chooseLevel(frame, matrix, grid.step);
  const shrink = 2 ** level;
  const size = frame.levels[level]!;
  const toCentre = (grid.step - 1) / 2;
  const shifts =
    field && sampleField(field, { ...grid, left: grid.left + toCentre, top: grid.top + toCentre });
  const outermost = (count: number, moves?: Float32Array) => {
    const [least, most] = moves ? rangeOf(moves) : [0, 0];
    return [least / grid.step, count - 1 + most / grid.step];
  };
  const corners = outermost(grid.height, shifts?.y).flatMap((row) =>
    outermost(grid.width, shifts?.x).map((column) => locate(matrix, grid, column, row)),
  );
  const [left, width] = span(
    corners.map(([x]) => x),
    shrink,
    size.width,
  );
  const [top, height] = span(
    corners.map(([, y]) => y),
    shrink,
    size.height,
  );
  const colour = readColour(frame, level, { left, top, width, height });
  const source = new Int32Array(colour.buffer, colour.byteOffset, width * height);

  const samples = new Int32Array(grid.width * grid.height);
  const [[m00, m01, m02], [m10, m11, m12], [m20, m21, m22]] = matrix;
  const { step, width: columns, height: rows } = grid;
  const { width: frameWidth, height: frameHeight } = frame;
  const scale = 1 / shrink;
  for (let row = 0; row < rows; row++) {
    for (let column = 0, at = row * columns; column < columns; column++, at++) {
      const x = grid.left + (column + 0.5) * step - 0.5 + (shifts ? shifts.x[at]! : 0);
      const y = grid.top + (row + 0.5) * step - 0.5 + (shifts ? shifts.y[at]! : 0);
      const perspective = 1 / (m20 * x + m21 * y + m22);
      const frameX = (m00 * x + m01 * y + m02) * perspective + 0.5;
      const frameY = (m10 * x + m11 * y + m12) * perspective + 0.5;
      if (!(frameX >= 0 && frameY >= 0 && frameX < frameWidth && frameY < frameHeight)) continue;
      // Positions in 256ths of a pixel.
      const u = Math.min(Math.max(((frameX * scale - 0.5 - left) * 256 + 0.5) | 0, 0), (width - 1) << 8);
      const v = Math.min(Math.max(((frameY * scale - 0.5 - top) * 256 + 0.5) | 0, 0), (height - 1) << 8);
      const across = u & 255;
      const down = v & 255;
      const upper = (v >> 8) * width + (u >> 8);
      const lower = down ? upper + width : upper;
      const next = across ? 1 : 0;
      samples[at] = mix(
        mix(source[upper]!, source[upper + next]!, across),
        mix(source[lower]!, source[lower + next]!, across),
        down,
      );
    }
  }
  return new Uint8ClampedArray(samples.buffer);
}
