import { areaOf } from './geometry/rectangle.js';
import type { Transform } from './geometry/transform.js';
import type { Pyramid } from './pyramid/plane.js';
import type { WorkingArea } from './working-area.js';

/**
 * Frames that are aligned together, in the pixels of one of them, the host. A frame's pose takes those pixels to
 * its own.
 */
export interface Group {
  frames: Pyramid[];
  /** Each frame's place in the stack: neighbours there tend to look alike. */
  places: number[];
  /** The first so many frames are to be aligned. The rest are anchors, aligned earlier and now fixed. */
  moving: number;
  host: number;
  area: WorkingArea;
  onIteration(level: number, movement: number, poses: Transform[]): void;
}

/** An area with a shorter side than this holds too little to align. */
const SHORTEST_SIDE = 16;

/** The coarsest level that still shows the working area. */
export function coarsestLevel({ frames, host, area: { bounds } }: Group): number {
  const halvings = Math.floor(Math.log2(Math.min(bounds.width, bounds.height) / SHORTEST_SIDE));
  return Math.max(Math.min(halvings, frames[host]!.levels.length - 1), 0);
}

/** The finest level at which the working area has at most so many pixels. */
export function levelWithin(group: Group, pixels: number): number {
  const level = Math.ceil(Math.log2(areaOf(group.area.bounds) / pixels) / 2);
  return Math.min(Math.max(level, 0), coarsestLevel(group));
}
