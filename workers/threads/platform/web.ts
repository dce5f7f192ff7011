import type { Platform } from './contract.js';
import { fromBytes, toBytes } from './web-bytes.js';
import { blobSeals } from './web-seals.js';
import { DYING_MS, enterThread, hasSharedMemory, now, realm, startThread } from './web-threads.js';

// Safari has neither. These are the symbols that compilers fall back on for `using`.
const symbols = Symbol as { dispose?: symbol; asyncDispose?: symbol };
symbols.dispose ??= Symbol.for('Symbol.dispose');
symbols.asyncDispose ??= Symbol.for('Symbol.asyncDispose');

const MODULE_ADVICE =
  'A module of tasks must be served as an ES module with its imports resolved. With esbuild, make it an entry point. With Vite, add the plugin stillstack/vite';

async function importModule(url: string): Promise<Record<string, unknown>> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  } catch (cause) {
    // Browsers give a TypeError for what they cannot fetch or resolve, and not all of them name the file.
    if (!(cause instanceof TypeError)) throw cause;
    const name = url.startsWith('data:') ? 'an inlined module' : url;
    throw new TypeError(`Cannot load ${name}: ${cause.message.slice(0, 300)}. ${MODULE_ADVICE}`, { cause });
  }
}

/** A timer would be held back by at least 4 ms. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => (port1.close(), resolve());
    port2.postMessage(0);
  });
}

export const platform: Platform = {
  get threadId() {
    return realm.threadId;
  },
  hasSharedMemory,
  canSleep: hasSharedMemory && 'DedicatedWorkerGlobalScope' in globalThis,
  dyingMs: DYING_MS,
  cores: () => navigator.hardwareConcurrency || 1,
  now,
  nextTurn,
  keepAlive: (timer) => timer,
  warn: (warning) => console.warn(warning),
  commonBuffer: (name, bytes) =>
    (realm.buffers[name] ??= hasSharedMemory ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes)),
  toBytes,
  fromBytes,
  urlOfPath: (path) => new URL(path, location.href).href,
  importModule,
  requireModule() {
    throw new Error('A browser cannot load a module synchronously');
  },
  startThread(start) {
    for (const limit of ['stackSizeMb', 'maxHeapMb'] as const)
      if (start[limit] !== undefined)
        platform.warn(new Error(`A browser cannot set a thread's ${limit}, and ignores it`));
    return startThread(start);
  },
  enterThread,
  seals: hasSharedMemory ? undefined : blobSeals,
};
