import { setImmediate } from 'node:timers/promises';
import { collectGarbage } from './collect-garbage.js';

const COLLECT_AFTER_BYTES = 48_000_000;

let uncollected = 0;

/**
 * Call before a codec allocates `bytes`. A codec's memory is freed only when its buffers are collected,
 * and V8 does not see what those of WebAssembly weigh: left alone, they would pile up to the 2 GB cap.
 */
export async function makeRoom(bytes: number): Promise<void> {
  if (uncollected >= COLLECT_AFTER_BYTES) {
    uncollected = 0;
    // Until this turn of the event loop ends, the last codec's weak references hold on to its buffers.
    await setImmediate();
    collectGarbage();
    // Finalizers run as tasks of their own.
    for (let turn = 0; turn < 2; turn++) await setImmediate();
  }
  uncollected += bytes;
}
