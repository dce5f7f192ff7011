import { areaOf, whole } from '../pixels/geometry/rectangle.js';
import { centreOf, translation, type Transform } from './geometry/transform.js';
import type { Pyramid } from '../pixels/pyramid/levels.js';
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
/** With this many pixels, a level shows an area's detail. */
export const DETAIL_PIXELS = 88_000;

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

/** The level from which on detail, rather than the shapes of shadows, decides where a frame belongs. */
export function detailLevel(group: Group): number {
  return levelWithin(group, DETAIL_PIXELS);
}

/** Some of a group's frames, of which only the first list moves. Its iterations are not reported. */
export function subgroup(group: Group, moving: number[], fixed: number[]): Group {
  const members = [...moving, ...fixed];
  return {
    frames: members.map((frame) => group.frames[frame]!),
    places: members.map((frame) => group.places[frame]!),
    moving: moving.length,
    host: members.includes(group.host) ? members.indexOf(group.host) : moving.length,
    area: group.area,
    onIteration() {},
  };
}

/** Puts the middle of the host on the middle of a frame, which lies elsewhere in one that is on its side. */
export function centred({ frames, host }: Group, frame: number): Transform {
  const middle = (index: number) => centreOf(whole(frames[index]!.levels[0]!));
  return translation(middle(frame).x - middle(host).x, middle(frame).y - middle(host).y);
}
