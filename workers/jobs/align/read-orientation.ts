import { openFrame } from '../../pixels/open-frame.js';
import type { FrameSource } from '../../../messages/frames.js';

/** A frame's EXIF orientation, or nothing if its file has gone since it was loaded. */
export function readOrientation(source: FrameSource): Promise<number | undefined> {
  return openFrame(source, ({ header }) => header.orientation).catch(() => undefined);
}
