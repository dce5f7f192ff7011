import { dirname } from 'node:path';
import { makeDirectory, writeAtomically } from '../../workers/images/write-atomically.js';

export { checkFileWritable } from '../../workers/images/write-atomically.js';

export async function writeText(path: string, text: string, mustBeNew?: boolean): Promise<void> {
  await makeDirectory(dirname(path));
  await writeAtomically(path, text, { mustBeNew });
}
