import { readSync } from 'node:fs';
import type { Size } from '../geometry/rectangle.js';
import type { PyramidLevel, Pyramid, ReadBytes } from './levels.js';
import type { ScreenConversion } from '../colour/screen-colours.js';

/** A frame's bytes are in shared memory, or in a range of the store's temporary file. */
export type Backing = SharedArrayBuffer | { descriptor: number; start: number };

/** A loaded frame, as plain data that any thread of the engine can read. */
export interface StoredFrame extends Pyramid, Size {
  backing: Backing;
  byteLength: number;
  /** The source's value that the brightest sample stands for. */
  white: number;
  /** Makes frames that were stretched differently look as bright as they were. */
  displayGain: number;
  /** For viewing a frame whose profile is not sRGB. */
  toScreen?: ScreenConversion;
  /** Blue and red differences by level, for viewing. A large frame has none at its finest level or two. */
  colour?: { blue: (PyramidLevel | undefined)[]; red: (PyramidLevel | undefined)[] };
}

export function readerOf({ backing }: Pick<StoredFrame, 'backing'>): ReadBytes {
  if (backing instanceof SharedArrayBuffer) {
    return (offset, target) => target.set(new Uint8Array(backing, offset, target.length));
  }
  return (offset, target) => {
    const count = readSync(backing.descriptor, target, 0, target.length, backing.start + offset);
    if (count < target.length) throw new Error('A frame was unloaded while it was being read.');
  };
}
