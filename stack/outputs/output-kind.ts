import type { z } from 'zod';
import type { AlignSettings } from '../../messages/align-settings.js';
import type { ExportSettings } from '../../messages/export.js';
import type { FrameSource } from '../../messages/frames.js';
import type { Run } from '../run.js';
import type { Solved, Stack } from '../stack.js';

interface WriteOptions {
  /** With `keep`, the files that exist are current, and only the others are written. */
  existing: ExportSettings['existing'];
  /** These files may not replace one that another job has written meanwhile. */
  newFiles: string[];
  /** Writing takes this share of the whole run's progress. */
  share: number;
  onWritten?: (path: string) => void;
}

export interface PreparedOutput {
  /** Whatever decides the files' content, beside the solve. Projects store its digest. */
  recipe: unknown;
  files: string[];
  write(solved: Solved, options: WriteOptions): Promise<void>;
}

export interface OutputContext {
  run: Run;
  stack: Stack;
  /** The files of the run's earlier outputs. */
  taken: string[];
}

export interface OutputKind<Schema extends z.ZodType<{ path: string }>> {
  schema: Schema;
  /** How long writing takes, for progress: loading is 3 and aligning 2. */
  cost: number;
  /** Whether it is made from the RAW files, where each shot has a JPEG too. */
  wantsRaw?(output: z.output<Schema>): boolean;
  /** The settings that align best for it, where the user names none. */
  suit?(output: z.output<Schema>, run: Run, frames: FrameSource[]): Promise<Partial<AlignSettings>>;
  /** Refuses now what could not be written after the long work. */
  prepare(output: z.output<Schema>, context: OutputContext): Promise<PreparedOutput>;
}
