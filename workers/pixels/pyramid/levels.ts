import type { Rectangle, Size } from '../geometry/rectangle.js';

/** Levels are stored as upright strips of this width, so that any small rectangle is a read or two. */
export const STRIP_WIDTH = 128;

/** A hot or dead pixel stands out by at least this many quanta. */
export const SPECK_FLOOR = 4;

const SMALLEST_SIDE = 16;

/** One level of one channel, at `offset` in its frame's bytes. */
export interface PyramidLevel extends Size {
  offset: number;
  sampleBytes: 1 | 2;
}

/** A frame as the solver sees it: its brightness at every level, and no file. */
export interface Pyramid {
  /** Level n is halved n times; its pixel x is centred on (x + 0.5)·2ⁿ − 0.5 of level 0. */
  levels: PyramidLevel[];
  /** The part of level 0 that shows the scene. */
  content: Rectangle;
  /** The smallest difference that the source could record, on the scale of 0 to 255. */
  quantum: number;
  /** Whether samples of 0 stand for transparent pixels. */
  hasHoles: boolean;
}

/** Fills `target` from a frame's bytes. */
export type ReadBytes = (offset: number, target: Uint8Array) => void;
export type WriteBytes = (offset: number, source: Uint8Array) => void;

export function levelSizes({ width, height }: Size): Size[] {
  const sizes = [{ width, height }];
  while (Math.min(width, height) >= 2 * SMALLEST_SIDE) {
    width >>= 1;
    height >>= 1;
    sizes.push({ width, height });
  }
  return sizes;
}

/** Lays levels end to end from `start`, on 8-byte bounds, which shared memory copies much faster. */
export function layOutLevels(
  sizes: Size[],
  start: number,
  sampleBytesOf: (size: Size) => 1 | 2,
): { levels: PyramidLevel[]; end: number } {
  let end = start;
  const levels = sizes.map((size) => {
    const level = { ...size, offset: end, sampleBytes: sampleBytesOf(size) };
    end += Math.ceil((size.width * size.height * level.sampleBytes) / 8) * 8;
    return level;
  });
  return { levels, end };
}

/** The width of the strip that starts at column `left`, and where its row `top` is stored. */
export function locateStrip(
  level: PyramidLevel,
  left: number,
  top: number,
): { width: number; offset: number } {
  const width = Math.min(STRIP_WIDTH, level.width - left);
  return { width, offset: level.offset + (left * level.height + top * width) * level.sampleBytes };
}
