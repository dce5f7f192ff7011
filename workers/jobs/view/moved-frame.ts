import type { Motion } from '../../../messages/alignment.js';
import type { StoredFrame } from '../../pixels/pyramid/stored-frame.js';

/** A loaded frame, with the motion under which it is shown. */
export interface MovedFrame extends Motion {
  frame: StoredFrame;
}
