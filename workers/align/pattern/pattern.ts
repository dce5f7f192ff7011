import { roundUpToFour, type Rectangle, type Size } from '../geometry/rectangle.js';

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

/** Makes holes of the covered pixels among the samples of a rectangle of a level. */
export function cutOut(
  pattern: Pattern,
  level: number,
  rectangle: Rectangle,
  samples: Float32Array,
  hasHoles: boolean,
): void {
  const scale = 2 ** (level - pattern.level);
  // Halving spreads a mark into the pixels around it.
  const rim = Math.floor(scale / 2);
  const span = (position: number, limit: number) => {
    const first = Math.floor(position * scale);
    return [Math.max(first - rim, 0), Math.min(first + Math.ceil(scale) + rim, limit)] as const;
  };
  const columns = Array.from({ length: rectangle.width }, (_, x) => span(rectangle.left + x, pattern.width));
  for (let y = 0; y < rectangle.height; y++) {
    const [top, bottom] = span(rectangle.top + y, pattern.height);
    const start = y * roundUpToFour(rectangle.width);
    columns.forEach(([left, right], x) => {
      let covered = 0;
      for (let row = top; row < bottom; row++) {
        for (let column = left; column < right; column++)
          covered |= pattern.covered[row * pattern.width + column]!;
      }
      if (covered) samples[start + x] = 0;
      else if (!hasHoles) samples[start + x]! += NEARLY_BLACK;
    });
  }
}
