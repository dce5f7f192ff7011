import { basename, resolve } from 'node:path';
import { InputError } from '../../workers/images/errors.js';
import type { FrameResult } from '../../messages/alignment.js';
import { exportSettingsSchema, type ExportSettings } from '../../messages/export.js';
import { realLocation } from '../../workers/images/same-file.js';
import { formatTransforms } from '../transforms/write-transforms.js';
import type { ExportTarget, Stack, StackResult } from '../plan.js';
import type { Run } from '../run.js';
import { checkFileWritable, writeText } from './text-file.js';

export type Solved = Pick<StackResult, 'frames' | 'alignment'>;

interface WriteOptions {
  existing: ExportSettings['existing'];
  share: number;
  onWritten?: (path: string) => void;
}

/** A folder of images or a transforms file. */
export interface Output {
  path: string;
  /** Whatever decides the files' content, beside the solve. */
  recipe: unknown;
  files: string[];
  write(solved: Solved, options: WriteOptions): Promise<void>;
}

const UNMOVED: FrameResult = {
  matrix: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  status: 'aligned',
  error: 0,
};

const namesOf = (stack: Stack) => stack.frames.map(({ path }) => basename(path));

export async function imagesOutput(run: Run, stack: Stack, target: ExportTarget): Promise<Output> {
  const { lightFile, protectedPaths } = stack;
  const directory = resolve(target.directory);
  const settings = exportSettingsSchema.parse({ ...target.settings, existing: 'replace' });
  const area = target.workingArea ? stack.settings.crop : undefined;
  const request = { directory, settings, area, lightFile, protectedPaths };
  return {
    path: directory,
    recipe: [settings, area, target.unaligned ?? false, namesOf(stack)],
    files: await run.job('check-export', { ...request, frames: stack.frames }),
    async write({ alignment }, { existing, share, onWritten }) {
      const frames = stack.frames.map((source, index) => ({
        ...source,
        ...(target.unaligned ? UNMOVED : alignment.frames[index]!),
      }));
      await run.job(
        'export',
        { ...request, settings: { ...settings, existing }, frames, reference: alignment.reference },
        share,
        (event) => event.type === 'file-written' && onWritten?.(event.path),
      );
    },
  };
}

/** `taken` are the files of the run's other outputs. */
export async function transformsOutput(stack: Stack, path: string, taken: string[]): Promise<Output> {
  const location = await realLocation(path);
  for (const other of [...stack.frames.map((frame) => frame.path), ...stack.protectedPaths, ...taken]) {
    if ((await realLocation(other)) !== location) continue;
    throw new InputError(`The transforms cannot go to ${path}: the stack needs that file`);
  }
  await checkFileWritable(path);
  return {
    path,
    recipe: namesOf(stack),
    files: [path],
    async write({ frames, alignment }) {
      const results = frames.map((frame, index) => ({ ...frame, ...alignment.frames[index]! }));
      await writeText(path, formatTransforms(path, results, alignment.reference));
    },
  };
}
