// Small gray copies of a frame, from which the kind of its stack is told.
import { areaOf, type Size, whole } from '../../pixels/geometry/rectangle.js';
import { readColour } from '../../pixels/pyramid/read-colour.js';
import type { StoredFrame } from '../../pixels/pyramid/stored-frame.js';

/** From 0 to 255, row after row. */
export interface Glance extends Size {
  values: Uint8Array;
}

export const meanOf = (values: Uint8Array | number[]) =>
  (values as number[]).reduce((sum, value) => sum + value, 0) / values.length;

/** The finest level with at most so many pixels. */
export function glanceAt(frame: StoredFrame, pixels: number): Glance {
  const fitting = frame.levels.findIndex((size) => areaOf(size) <= pixels);
  const level = fitting < 0 ? frame.levels.length - 1 : fitting;
  const { width, height } = frame.levels[level]!;
  const rgba = readColour({ ...frame, colour: undefined }, level, whole({ width, height }));
  const values = new Uint8Array(width * height);
  for (let at = 0; at < values.length; at++) values[at] = rgba[4 * at]!;
  return { width, height, values };
}
