import { Arena } from '../../kernels/arena.js';
import { intersect, roundUpToFour, whole, type Rectangle } from '../geometry/rectangle.js';
import type { PyramidLevel } from './levels.js';
import { readLevel } from './read-level.js';
import { createHeap, type Heap } from '../../kernels/align.js';
import { readerOf } from '../cache/shelf.js';
import type { StoredFrame } from './stored-frame.js';

/** Rectangles are read in bands, so that the heap stays small. */
const BAND_ROWS = 64;

let heap: Heap | undefined;

/** A rectangle inside a level of a frame, as RGBA for display. */
export function readColour(
  frame: StoredFrame,
  level: number,
  rectangle: Rectangle,
): Uint8ClampedArray<ArrayBuffer> {
  const { width, height } = rectangle;
  const rgba = new Uint8ClampedArray(width * height * 4);
  const heapBytes = 3 * (width + 8) * BAND_ROWS * 4 + 2 ** 16;
  if (!heap || heap.bytes.length < heapBytes) heap = createHeap(heapBytes);
  for (let row = 0; row < height; row += BAND_ROWS) {
    const band = { ...rectangle, top: rectangle.top + row, height: Math.min(BAND_ROWS, height - row) };
    readBand(heap, frame, level, band, rgba.subarray(row * width * 4));
  }
  return rgba;
}

/** The pixels of a plane, halved `shift` times, that cover a band. */
function covering({ left, top, width, height }: Rectangle, plane: PyramidLevel, shift: number): Rectangle {
  const x = Math.min(left >> shift, plane.width - 1);
  const y = Math.min(top >> shift, plane.height - 1);
  const right = (left + width - 1) >> shift;
  const bottom = (top + height - 1) >> shift;
  return intersect({ left: x, top: y, width: right - x + 1, height: bottom - y + 1 }, whole(plane));
}

function readBand(
  bandHeap: Heap,
  frame: StoredFrame,
  level: number,
  band: Rectangle,
  rgba: Uint8ClampedArray,
): void {
  const { floats, bytes } = bandHeap;
  const { colour, hasHoles, displayGain } = frame;
  const arena = new Arena(0, bytes.length);
  const read = (plane: PyramidLevel, rectangle: Rectangle) => {
    const pointer = arena.take(roundUpToFour(rectangle.width) * rectangle.height * 4);
    readLevel(bandHeap, arena, readerOf(frame), plane, rectangle, pointer);
    return pointer / 4;
  };
  const shift = colour ? Math.max(colour.blue.findIndex(Boolean) - level, 0) : 0;
  const tint = colour ? covering(band, colour.blue[level + shift]!, shift) : band;
  const grays = read(frame.levels[level]!, band);
  const blues = colour ? read(colour.blue[level + shift]!, tint) : 0;
  const reds = colour ? read(colour.red[level + shift]!, tint) : 0;

  for (let y = 0, to = 0; y < band.height; y++) {
    const grayRow = grays + y * roundUpToFour(band.width);
    const tintRow =
      Math.min(((band.top + y) >> shift) - tint.top, tint.height - 1) * roundUpToFour(tint.width);
    for (let x = 0; x < band.width; x++, to += 4) {
      const gray = floats[grayRow + x]!;
      if (hasHoles && gray === 0) continue;
      const at = tintRow + Math.min(((band.left + x) >> shift) - tint.left, tint.width - 1);
      const blue = colour ? floats[blues + at]! - 128 : 0;
      const red = colour ? floats[reds + at]! - 128 : 0;
      rgba[to] = displayGain * (gray + 1.402 * red);
      rgba[to + 1] = displayGain * (gray - 0.344 * blue - 0.714 * red);
      rgba[to + 2] = displayGain * (gray + 1.772 * blue);
      rgba[to + 3] = 255;
    }
  }
}
