import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { OutputError } from '../../workers/images/errors.js';
import { checkWritable, makeDirectory, writeAtomically } from '../../workers/images/write-atomically.js';

/** Throws now if a file could not be written at `path` after the long work. */
export async function checkFileWritable(path: string): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (stats && !stats.isFile()) throw new OutputError(`Cannot write ${path}: it is not a file`);
  await checkWritable(dirname(path));
}

export async function writeText(path: string, text: string): Promise<void> {
  await makeDirectory(dirname(path));
  await writeAtomically(path, text);
}
