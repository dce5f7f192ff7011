import type { AlignSettings } from '../messages/align-settings.js';
import type { Alignment } from '../messages/alignment.js';
import type { Report } from '../messages/events.js';
import type { ExportReport, ExportSettings } from '../messages/export.js';
import type { FrameInfo, FrameSource } from '../messages/frames.js';

export interface ExportTarget {
  directory: string;
  /** `existing` is decided by the plan's `overwrite`. */
  settings: Partial<ExportSettings>;
  /** Write only the working area. */
  workingArea?: boolean;
  /** Write the frames as they are, for comparison. */
  unaligned?: boolean;
}

/** Everything that is to be done for one stack. */
export interface StackPlan {
  /** Files, folders and globs. With none, the project's frames and settings are used. */
  inputs: string[];
  /** Laid over the defaults or, with no inputs, over the project's settings. */
  settings: Partial<AlignSettings>;
  /** The reference frame by its path or its name. */
  referenceFile?: string;
  exports?: ExportTarget[];
  /** Files to write the transforms to, as CSV or JSON by their extension. */
  transforms?: string[];
  /** Earlier outputs that are out of date may be replaced. */
  overwrite?: boolean;
  /** A project file to checkpoint to and resume from. It is made if there is none. */
  project?: string;
  /** With no inputs: another project, which is only read, to take the frames and settings from. */
  template?: string;
  /** For a queued stack: the folder or file that the project is for. */
  source?: string;
  /** A folder in which to look for the project's missing files. */
  relink?: string;
}

/** A plan's frames and settings, once they are known. */
export interface Stack {
  frames: FrameSource[];
  lightFile?: string;
  settings: AlignSettings;
  /** Files that are not aligned but must not be written over either. */
  protectedPaths: string[];
}

export interface StackResult {
  frames: FrameInfo[];
  lightFile?: string;
  settings: AlignSettings;
  alignment: Alignment;
  /** One for each of the plan's exports. */
  exports: ExportReport[];
  /** Nothing had to be solved or written. */
  alreadyDone: boolean;
}

export const hasProjectName = (path: string) => /\.stillstack$/i.test(path);

export interface RunOptions {
  signal?: AbortSignal;
  report?: Report;
}
