import type { Backing } from '../cache/shelf.js';
import type { Size } from '../geometry/rectangle.js';
import type { PyramidLevel, Pyramid } from './levels.js';
import type { ScreenConversion } from '../colour/screen-colours.js';

/** A loaded frame, as plain data that any thread of the engine can read. */
export interface StoredFrame extends Pyramid, Size {
  backing: Backing;
  byteLength: number;
  /** The source's value that the brightest sample stands for. */
  white: number;
  /** The value that is shown as white, where that is not for the stack's brightest frame to say. */
  screenWhite?: number;
  /** Makes frames that were stretched differently look as bright as they were. */
  displayGain: number;
  /** The viewer needs this for a frame whose profile is not sRGB. */
  toScreen?: ScreenConversion;
  /** Blue and red differences by level, for viewing. A large frame has none at its finest level or two. */
  colour?: { blue: (PyramidLevel | undefined)[]; red: (PyramidLevel | undefined)[] };
}
