import { availableParallelism, totalmem } from 'node:os';
import type { FrameInfo } from '../../../messages/frames.js';

const MEGABYTE = 2 ** 20;
const SAMPLE_BYTES = { uint8: 1, uint16: 2, float32: 4 };

/** Room for each core to decode a 24-megapixel frame, and for a dozen such frames beside. */
export const DEFAULT_MEMORY_BYTES = Math.min((640 + 128 * availableParallelism()) * MEGABYTE, totalmem() / 2);

/** The runtime, the codecs and the solver's workspace. */
function overhead(threads: number): number {
  return (200 + 16 * threads) * MEGABYTE;
}

/** What a thread holds while it loads a frame: the file, its pixels, and the levels being made. */
export function workingBytes({ width, height, channels, depth }: FrameInfo): number {
  return width * height * (1.3 * channels * SAMPLE_BYTES[depth] + 1);
}

/** How a budget is split between frames being decoded, of which there is always one, and frames kept in memory. */
export function divideBudget(
  budget: number,
  threads: number,
  working: number,
): { decoders: number; frameRoom: number } {
  const free = budget - overhead(threads);
  const decoders = Math.min(Math.max(Math.floor(free / working), 1), threads);
  return { decoders, frameRoom: free - decoders * working };
}
