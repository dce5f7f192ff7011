import { setImmediate } from 'node:timers/promises';

const COLLECT_AFTER_BYTES = 48_000_000;

let uncollected = 0;
let collect: (() => void) | undefined;

/**
 * Call before a codec allocates `bytes`. A codec's memory is freed only when its buffers are collected,
 * and V8 does not see what those of WebAssembly weigh: left alone, they would pile up to the 2 GB cap.
 */
export async function makeRoom(bytes: number): Promise<void> {
  if (uncollected >= COLLECT_AFTER_BYTES) {
    uncollected = 0;
    if (!collect) {
      const [v8, vm] = await Promise.all([import('node:v8'), import('node:vm')]);
      v8.setFlagsFromString('--expose-gc');
      collect = vm.runInNewContext('gc') as () => void;
    }
    // Until this turn of the event loop ends, the last codec's weak references hold on to its buffers.
    await setImmediate();
    collect();
    // Finalizers run as tasks of their own.
    for (let turn = 0; turn < 2; turn++) await setImmediate();
  }
  uncollected += bytes;
}
