// Channels and stores keep their values as bytes in shared memory, where they survive any thread.
import { platform } from '#threads-platform';
import { pack } from './packet.js';

export function toBytes(value: unknown): Uint8Array {
  if (pack(value).origins)
    throw new TypeError('Tokens, locks and the like travel only in the arguments of a task');
  return platform.toBytes(value);
}

export const { fromBytes } = platform;
