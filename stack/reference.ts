import { basename, resolve } from 'node:path';
import { InputError } from '../workers/images/errors.js';
import type { FrameSource } from '../messages/frames.js';
import type { Stack } from './stack.js';

/** The stack with its reference as an index that is known to lie in it. */
export function withReference(stack: Stack, referenceFile?: string): Stack {
  const { frames, settings } = stack;
  const reference = referenceFile === undefined ? settings.reference : indexOf(referenceFile, frames);
  if (reference !== 'auto' && reference >= frames.length) {
    throw new InputError(`The reference is not among the stack's ${frames.length} frames`);
  }
  return { ...stack, settings: { ...settings, reference } };
}

function indexOf(file: string, frames: FrameSource[]): number {
  const byPath = frames.findIndex(({ path }) => path === resolve(file));
  if (byPath >= 0) return byPath;
  const named = frames.filter(({ path }) => basename(path).normalize() === file.normalize());
  const [first] = named;
  if (!first) throw new InputError(`The reference ${file} is not one of the stack's frames`);
  if (named.some(({ path }) => path !== first.path)) {
    throw new InputError(`Several frames are named ${file}: give the reference's whole path`);
  }
  return frames.indexOf(first);
}
