import type { Motion } from '../../../messages/alignment.js';
import type { StoredFrame } from '../store/stored-frame.js';

/** A layer of a view, with its pixels at hand. */
export interface Layer extends Motion {
  frame: StoredFrame;
}
