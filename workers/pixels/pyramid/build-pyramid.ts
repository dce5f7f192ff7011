import { createHeap, type Heap, type Pointer } from '../../kernels/align.js';
import { Arena } from '../../kernels/arena.js';
import {
  levelSizes,
  locateStrip,
  SPECK_FLOOR,
  STRIP_WIDTH,
  type PyramidLevel,
  type WriteBytes,
} from './levels.js';
import type { Pixels, ValueRange } from './value-range.js';

/** The weights of red, green and blue in 256ths, and what is added on the scale of 16 bits. */
export type ChannelMix = readonly [red: number, green: number, blue: number, offset: number];

export const BRIGHTNESS: ChannelMix = [77, 150, 29, 0];

/** Level 0 is made in bands of this many rows, so that it is never in the heap whole. */
const BAND_ROWS = 256;
/** The source is copied in pieces that stay in the cache. */
const PIECE_PIXELS = 32768;

interface PyramidRequest {
  pixels: Pixels;
  range: ValueRange;
  isLinear: boolean;
  mix: ChannelMix;
  /** Where each level goes; the finest ones may have no plane, and are then not made. */
  planes: (PyramidLevel | undefined)[];
  write: WriteBytes;
  /** Called between bands; throws to stop. */
  check: () => void;
}

/** Rows from `top` on of a 16-bit image in the heap. */
interface Rows {
  pointer: Pointer;
  top: number;
  width: number;
  height: number;
}

function rowAt({ pointer, top, width, height }: Rows, y: number): Pointer {
  return pointer + (Math.min(Math.max(y, 0), height - 1) - top) * width * 2;
}

/** Turns decoded pixels into stored pyramids, keeping its heap from one frame to the next. */
export class PyramidBuilder {
  #heap: Heap | undefined;

  /** Returns whether the frame has transparent pixels. */
  build(request: PyramidRequest): boolean {
    const { pixels, planes, check } = request;
    const { width, height } = pixels;
    const arena = new Arena(0, Infinity);
    const piece = arena.take(PIECE_PIXELS * pixels.channels * pixels.samples.BYTES_PER_ELEMENT);
    const scratch = arena.take(Math.max(STRIP_WIDTH * BAND_ROWS, width + 32) * 2);
    const levels = levelSizes(pixels).map((size, level) => ({
      ...size,
      top: 0,
      pointer: arena.take(size.width * (level === 0 ? BAND_ROWS + 2 : size.height) * 2),
    }));
    if (!this.#heap || this.#heap.bytes.length < arena.used) this.#heap = createHeap(arena.used);
    const heap = this.#heap;

    const finest = planes.findIndex(Boolean);
    let hasHoles = finest > 0 && mixShrunk(heap, request, piece, levels, finest, scratch);
    levels.forEach((rows, level) => {
      const plane = planes[level];
      if (!plane) return;
      for (let top = 0; top < rows.height; top += BAND_ROWS) {
        check();
        const bottom = Math.min(top + BAND_ROWS, rows.height);
        if (level === 0) {
          rows.top = Math.max(top - 1, 0);
          const end = Math.min(bottom + 1, height) * width;
          hasHoles = mixPixels(heap, request, rows.top * width, end, piece, rows.pointer) || hasHoles;
        }
        storeRows(heap, request, rows, top, bottom, plane, scratch);
        // Level 0 is kept as it is, to be looked at, and its patches are mended as they are read.
        if (level === 0) mendRows(heap, request, rows, top, bottom);
        const next = levels[level + 1];
        if (next) halveRows(heap, rows, top, bottom, next, hasHoles, scratch);
      }
    });
    return hasHoles;
  }
}

function mixPixels(
  { kernels, bytes }: Heap,
  { pixels: { samples, channels }, mix, range, isLinear }: PyramidRequest,
  start: number,
  end: number,
  piece: Pointer,
  target: Pointer,
): boolean {
  const pixelBytes = channels * samples.BYTES_PER_ELEMENT;
  const isFloat = samples instanceof Float32Array;
  let holes = 0;
  for (let first = start; first < end; first += PIECE_PIXELS) {
    const count = Math.min(PIECE_PIXELS, end - first);
    const source = new Uint8Array(
      samples.buffer,
      samples.byteOffset + first * pixelBytes,
      count * pixelBytes,
    );
    // This is a plain memcpy, where `set` and `copy` go through shared memory word by word.
    Buffer.from(bytes.buffer, piece, source.length).fill(source);
    const to = target + (first - start) * 2;
    holes |=
      samples.BYTES_PER_ELEMENT === 1
        ? kernels.mixBytes(piece, to, count, channels, ...mix)
        : kernels.mixDeep(piece, to, count, channels, ...mix, isFloat, range.black, range.white, isLinear);
  }
  return holes !== 0;
}

/** Makes each row of a level from one row of the source, which is good enough for colour and much quicker. */
function mixShrunk(
  heap: Heap,
  request: PyramidRequest,
  piece: Pointer,
  levels: Rows[],
  level: number,
  line: Pointer,
): boolean {
  const { pointer: row, width } = levels[0]!;
  const shrunk = levels[level]!;
  let hasHoles = false;
  for (let y = 0; y < shrunk.height; y++) {
    request.check();
    const middle = Math.floor((y + 0.5) * 2 ** level - 0.5);
    const holes = mixPixels(heap, request, middle * width, (middle + 1) * width, piece, row);
    for (let from = 0; from < level; from++) {
      const target = from === level - 1 ? rowAt(shrunk, y) : row;
      if (holes) heap.kernels.halveAroundHoles(row, row, row, row, width >> from, target);
      else heap.kernels.halve(row, row, row, row, width >> from, target, line);
    }
    hasHoles ||= holes;
  }
  return hasHoles;
}

function storeRows(
  { kernels, bytes }: Heap,
  { pixels, write }: PyramidRequest,
  rows: Rows,
  top: number,
  bottom: number,
  plane: PyramidLevel,
  scratch: Pointer,
): void {
  const height = bottom - top;
  const hasAlpha = pixels.channels % 2 === 0;
  for (let left = 0; left < plane.width; left += STRIP_WIDTH) {
    const { width, offset } = locateStrip(plane, left, top);
    kernels.packStrip(
      rowAt(rows, top) + left * 2,
      rows.width,
      width,
      height,
      scratch,
      plane.sampleBytes,
      hasAlpha,
    );
    write(offset, bytes.subarray(scratch, scratch + width * height * plane.sampleBytes));
  }
}

function mendRows(
  { kernels }: Heap,
  { range }: PyramidRequest,
  rows: Rows,
  top: number,
  bottom: number,
): void {
  const floor = SPECK_FLOOR * range.quantum * 256;
  for (let y = top; y < bottom; y++) {
    kernels.mendRow(rowAt(rows, y - 1), rowAt(rows, y), rowAt(rows, y + 1), rows.width, floor);
  }
}

function halveRows(
  { kernels }: Heap,
  rows: Rows,
  top: number,
  bottom: number,
  next: Rows,
  hasHoles: boolean,
  line: Pointer,
): void {
  for (let y = top; y + 1 < bottom; y += 2) {
    const a = rowAt(rows, y - 1);
    const b = rowAt(rows, y);
    const c = rowAt(rows, y + 1);
    const d = rowAt(rows, y + 2);
    if (hasHoles) kernels.halveAroundHoles(a, b, c, d, rows.width, rowAt(next, y / 2));
    else kernels.halve(a, b, c, d, rows.width, rowAt(next, y / 2), line);
  }
}
