import type { AlignSettings } from '../messages/align-settings.js';
import type { StackKind } from '../messages/stack-kind.js';
import type { Output, OutputReport } from './outputs/kinds.js';
import type { Solved } from './stack.js';

/** Everything that is to be done for one stack. */
export interface StackPlan {
  /** Files, folders and globs. With none, the project's frames and settings are used. */
  inputs: string[];
  /** Frames of the inputs to leave out, by `frameKey`. */
  without?: string[];
  /** Laid over the defaults or, with no inputs, over the project's settings. */
  settings: Partial<AlignSettings>;
  /** Chooses the motion and the reference that `settings` leave open, for this kind of stack or the one it seems. */
  preset?: StackKind | 'auto';
  /** The reference frame by its path or its name. */
  referenceFile?: string;
  /** Take the frames as they lie. */
  unaligned?: boolean;
  outputs?: Output[];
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

export interface StackResult extends Solved {
  settings: AlignSettings;
  /** What was written: one report for each of the plan's outputs. */
  exports: OutputReport[];
  /** Nothing had to be solved or written. */
  alreadyDone: boolean;
}

export const hasProjectName = (path: string) => /\.stillstack$/i.test(path);
