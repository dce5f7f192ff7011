import { z } from 'zod';
import { InputError } from '../../workers/images/errors.js';
import { findInput } from '../../workers/images/same-file.js';
import { fileNamesOf, type Stack } from '../stack.js';
import { formatTransforms, lossInTransforms } from '../transforms/write-transforms.js';
import type { OutputKind, PreparedOutput } from './output-kind.js';
import { checkFileWritable, writeText } from './text-file.js';

const schema = z.object({ path: z.string() });

export async function prepareTransforms(
  path: string,
  stack: Stack,
  taken: string[],
  warn: (text: string) => void,
): Promise<PreparedOutput> {
  if (
    await findInput([path], [...stack.frames.map((frame) => frame.path), ...stack.protectedPaths, ...taken])
  ) {
    throw new InputError(`The transforms cannot go to ${path}: the stack needs that file`);
  }
  await checkFileWritable(path);
  return {
    recipe: fileNamesOf(stack),
    files: [path],
    async write({ frames, alignment }, { newFiles }) {
      const results = frames.map((frame, index) => ({ ...frame, ...alignment.frames[index]! }));
      await writeText(path, formatTransforms(path, results, alignment.reference), newFiles.includes(path));
      const loss = lossInTransforms(path, results);
      if (loss) warn(loss);
    },
  };
}

/** A file of the frames' motions, as CSV or JSON by its extension. */
export const transforms: OutputKind<typeof schema> = {
  schema,
  cost: 0,
  prepare: ({ path }, { run, stack, taken }) =>
    prepareTransforms(path, stack, taken, (text) => run.log('warning', text)),
};
