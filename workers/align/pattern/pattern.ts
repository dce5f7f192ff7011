import type { Heap, Pointer } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import { roundUpToFour, type Rectangle, type Size } from '../../pixels/geometry/rectangle.js';

/** What stays in one place in every frame while the scene moves, such as dust, a time stamp or a watermark. */
export interface Pattern extends Size {
  /** The size of the frames that have it. */
  frame: Size;
  /** The pyramid level whose pixels the map has. */
  level: number;
  /** 1 where the pattern is. */
  covered: Uint8Array;
}

/** Keeps black apart from a hole, and is far below any step of brightness. */
const NEARLY_BLACK = 1e-4;
/** A pixel of a coarser level is a hole if this share of what it was made from is covered. */
const SPOILED = 1 / 3;
/** Contrast has faded out where this share of a pixel's surroundings is hole. */
const FADED = 0.2;

/** For each pixel along one side of a rectangle of a level, the first pixel of the map under it and the one after. */
function spans(start: number, length: number, scale: number, limit: number): [number, number][] {
  // Halving spreads a mark into the pixels around it.
  const rim = Math.floor(scale / 2);
  return Array.from({ length }, (_, i) => {
    const first = Math.floor((start + i) * scale);
    return [Math.max(first - rim, 0), Math.min(first + Math.ceil(scale) + rim, limit)];
  });
}

/** Makes holes of the covered pixels among the samples of a rectangle of a level. `clear` gets 1 for the others. */
export function cutOut(
  { floats }: Heap,
  { covered, width, height, level: mapLevel }: Pattern,
  level: number,
  rectangle: Rectangle,
  samples: Pointer,
  clear: Pointer,
  hasHoles: boolean,
): void {
  const scale = 2 ** (level - mapLevel);
  const columns = spans(rectangle.left, rectangle.width, scale, width);
  const lift = hasHoles ? 0 : NEARLY_BLACK;
  spans(rectangle.top, rectangle.height, scale, height).forEach(([top, bottom], y) => {
    for (let x = 0, at = y * roundUpToFour(rectangle.width); x < columns.length; x++, at++) {
      const left = columns[x]![0];
      const right = columns[x]![1];
      let count = 0;
      for (let row = top; row < bottom; row++) {
        for (let column = left; column < right; column++) count += covered[row * width + column]!;
      }
      const isClear = count === 0 || count <= SPOILED * (bottom - top) * (right - left);
      floats[clear / 4 + at] = isClear ? 1 : 0;
      floats[samples / 4 + at] = isClear ? floats[samples / 4 + at]! + lift : 0;
    }
  });
}

/** On a slope, the rim of a hole looks like an edge, which would be a fixed pattern again. This fades it out. */
export function fadeRims(
  { floats, kernels }: Heap,
  scratch: Arena,
  { width, height }: Size,
  contrast: Pointer,
  clear: Pointer,
): void {
  const length = roundUpToFour(width) * height;
  const between = scratch.take(length * 4);
  const line = scratch.take(width * 4 + 160);
  kernels.blur(clear, between, width, height, 1, line);
  kernels.blur(between, clear, width, height, 2, line);
  for (let i = 0; i < length; i++) {
    const fade = Math.max(1 - (1 - floats[clear / 4 + i]!) / FADED, 0);
    floats[contrast / 4 + i]! *= fade * fade;
  }
}
