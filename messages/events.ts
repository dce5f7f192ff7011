import type { Alignment, Checkpoint } from './alignment.js';
import type { FrameInfo, FrameSource } from './frames.js';

export type LogLevel = 'debug' | 'info' | 'warning' | 'error';

/** What a running job reports. Events arrive in order, and all of them before the job's outcome. */
export type JobEvent =
  /** `done` is the share of the whole job, 0 to 1. May be dropped in favour of a newer one. */
  | { type: 'progress'; stage: string; done: number }
  /** A `prominent` line is shown without being asked for. */
  | { type: 'log'; level: LogLevel; text: string; prominent?: boolean }
  | { type: 'headers-read'; frames: FrameInfo[] }
  | { type: 'frame-loaded'; frame: FrameInfo }
  | { type: 'frame-refused'; source: FrameSource; message: string }
  /** May be dropped in favour of a newer one. */
  | { type: 'estimate'; alignment: Alignment }
  /** `movement` is how far the frames moved in this iteration, in full-resolution pixels. */
  | { type: 'iteration'; level: number; movement: number }
  | { type: 'checkpoint'; checkpoint: Checkpoint }
  /** More of a preview can be viewed. */
  | { type: 'picture-changed' }
  | { type: 'file-written'; path: string };

export type Report = (event: JobEvent) => void;
