import { InputError } from '../../stack/files.js';
import type { Solved } from '../../stack/stack.js';
import { state } from '../state/store.js';
import { namesOf, readyFrames } from './load.js';
import { framesInUse } from './model.js';

/** The alignment on show, for the frames that take part now: excluding one needs no new solve. */
export async function shownResult(): Promise<Solved> {
  const frames = await readyFrames();
  if (!state.alignment) throw new InputError('Align the stack first.');
  const { results, referenceId, finished } = state.alignment;
  const unaligned = framesInUse().filter(({ id }) => !results[id]);
  if (unaligned.length > 0)
    throw new InputError(`Not aligned yet: ${namesOf(unaligned)}. Align again first.`);
  const reference = frames.findIndex(({ id }) => id === referenceId);
  if (reference < 0) throw new InputError('The frame that was the reference is left out. Align again first.');
  return {
    frames: frames.map(({ id: _id, ...frame }) => frame),
    alignment: { reference, finished, frames: frames.map(({ id }) => results[id]!) },
  };
}
