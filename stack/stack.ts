import { basename } from 'node:path';
import type { AlignSettings } from '../messages/align-settings.js';
import type { Alignment } from '../messages/alignment.js';
import type { FrameInfo, FrameSource } from '../messages/frames.js';
import type { Direction } from '../messages/lights.js';
import type { FrameStroke } from '../messages/merge.js';

/** A plan's frames and settings, once they are known. */
export interface Stack {
  frames: FrameSource[];
  lightFile?: string;
  settings: AlignSettings;
  /** For each frame, where a merge is to take the picture from it. */
  strokes?: FrameStroke[][];
  /** For each frame, its light if that is settled already. Null says that it has none. */
  lights?: (Direction | null | undefined)[];
  /** Files that are not aligned but must not be written over either. */
  protectedPaths: string[];
}

export interface Solved {
  frames: FrameInfo[];
  alignment: Alignment;
}

export const fileNamesOf = (stack: Stack) => stack.frames.map(({ path }) => basename(path));
