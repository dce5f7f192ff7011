import { withFile } from './byte-source.js';
import { openFrame } from './open-frame.js';
import { sniffFormat } from './sniff-format.js';
import type { FrameInfo, FrameSource } from './types.js';

/** Reads no pixels, and refuses an image that is over the limits. */
export function readHeader(source: FrameSource): Promise<FrameInfo> {
  return openFrame(source, ({ info }) => info);
}

/** Whether `readHeader` would keep its thread busy for long. A file that it will refuse unread does not. */
export function isHeaderCostly({ path }: FrameSource): Promise<boolean> {
  return withFile(path, (file) => sniffFormat(file).cost.hasSlowHeader === true).catch(() => false);
}
