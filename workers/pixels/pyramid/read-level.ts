import type { Heap, Pointer } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import { roundUpToFour, type Rectangle } from '../geometry/rectangle.js';
import { locateStrip, STRIP_WIDTH, type PyramidLevel, type ReadBytes } from './levels.js';

/** Reads a rectangle inside a plane as floats from 0 to 255, in rows padded to a multiple of four. */
export function readLevel(
  { kernels, bytes }: Heap,
  scratch: Arena,
  read: ReadBytes,
  plane: PyramidLevel,
  { left, top, width, height }: Rectangle,
  target: Pointer,
): void {
  const { sampleBytes } = plane;
  const rows = scratch.rest().take(STRIP_WIDTH * height * sampleBytes);
  for (let stripLeft = left - (left % STRIP_WIDTH); stripLeft < left + width; stripLeft += STRIP_WIDTH) {
    const strip = locateStrip(plane, stripLeft, top);
    read(strip.offset, bytes.subarray(rows, rows + strip.width * height * sampleBytes));
    const first = Math.max(left, stripLeft);
    const columns = Math.min(left + width, stripLeft + strip.width) - first;
    const source = rows + (first - stripLeft) * sampleBytes;
    const destination = target + (first - left) * 4;
    kernels.unpackStrip(source, strip.width, sampleBytes, columns, height, destination, roundUpToFour(width));
  }
}
