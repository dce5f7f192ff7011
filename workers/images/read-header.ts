import { openFrame } from './open-frame.js';
import type { FrameInfo, FrameSource } from './types.js';

/** Reads no pixels, and refuses an image that is over the limits. */
export function readHeader(source: FrameSource): Promise<FrameInfo> {
  return openFrame(source, ({ info }) => info);
}
