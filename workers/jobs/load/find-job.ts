import { InputError } from '../../images/errors.js';
import { findFrames } from '../../images/find-frames.js';
import type { JobContext } from '../job-context.js';
import type { FoundFrames, Jobs } from '../../../messages/engine.js';

export async function findJob(
  { report }: JobContext,
  { inputs, preferRaw, isQuiet }: Jobs['find']['request'],
): Promise<FoundFrames> {
  // A shell variable that is not set must not come to mean the current folder.
  if (inputs.includes('')) throw new InputError('One of the inputs is an empty name.');
  const { notes, warnings = [], ...found } = await findFrames(inputs, { preferRaw });
  if (isQuiet) return found;
  for (const text of notes) report({ type: 'log', level: 'info', text, prominent: true });
  for (const text of warnings) report({ type: 'log', level: 'warning', text });
  return found;
}
