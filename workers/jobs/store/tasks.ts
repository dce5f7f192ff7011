// What the store runs on pool threads.
import { detachWorkspace } from '../../align/workspace.js';
import { decodeFrame } from '../../images/decode-frame.js';
import { loadSharp } from '../../images/sharp.js';
import { currentToken } from '../../threads/token.js';
import type { FrameInfo, FrameSource } from '../messages/frames.js';
import { collectGarbage } from './collect-garbage.js';
import { reserve, type Ledger } from './ledger.js';
import { releaseBuilder, storeRaster } from './store-raster.js';
import type { StoredFrame } from './stored-frame.js';

/** Decoded pixels may pile up to this many bytes before they are collected. */
const MOST_GARBAGE = 24 * 2 ** 20;

let garbage = 0;

export interface LoadOptions {
  ledger: Ledger;
  frameRoom: number;
  viewing: boolean;
}

async function decodeAndStore(source: FrameSource, { ledger, frameRoom, viewing }: LoadOptions) {
  const token = currentToken();
  const { info, raster } = await decodeFrame(source, { preferGray: !viewing, preferYCbCr: true });
  garbage += raster.samples.byteLength;
  const frame = storeRaster(raster, {
    isLinear: info.depth === 'float32' || info.format === 'raw',
    viewing,
    reserve: (bytes) => reserve(ledger, bytes, frameRoom),
    check: () => token.check(),
  });
  return { info, frame };
}

export async function loadFrame(
  source: FrameSource,
  options: LoadOptions,
): Promise<{ info: FrameInfo; frame: StoredFrame }> {
  if (garbage > MOST_GARBAGE) {
    collectGarbage();
    garbage = 0;
    // Native buffers are freed in a later turn of the event loop.
    await new Promise(setImmediate);
  }
  return decodeAndStore(source, options);
}

export function loadCodecs(): void {
  loadSharp();
}

export function releaseMemory(): void {
  releaseBuilder();
  detachWorkspace();
  collectGarbage();
  garbage = 0;
}
