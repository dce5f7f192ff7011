import { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as threads from 'node:worker_threads';
import { ENTRY_ADVICE, type Home, type Platform, type ThreadHandle, type ThreadStart } from './contract.js';
import { cached } from './node-cache.js';

// Not imported, because most threads never need it and it is slow to load.
const v8 = () => process.getBuiltinModule('node:v8');

function requireModule(url: string): Record<string, unknown> {
  const exports = createRequire(url)(fileURLToPath(url));
  return { default: exports, ...exports };
}

function startThread({ name, data, stackSizeMb, maxHeapMb, onMessage, onExit }: ThreadStart): ThreadHandle {
  const worker = new threads.Worker(new URL('./stillstack-worker.js', import.meta.url), {
    name,
    workerData: data,
    resourceLimits: { stackSizeMb, maxOldGenerationSizeMb: maxHeapMb },
    // Node refuses to start a file with this flag inherited.
    execArgv: process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined,
  });
  let cause: unknown;
  worker.on('message', onMessage);
  worker.on('error', (error: NodeJS.ErrnoException) => {
    if (error?.code?.endsWith('MODULE_NOT_FOUND')) error.message += `. ${ENTRY_ADVICE}`;
    cause = error;
  });
  worker.on('exit', (code) => onExit(code, cause));
  return {
    id: worker.threadId,
    postMessage: (message, transfer) => worker.postMessage(message, transfer as ArrayBuffer[]),
    keepAlive: (keep) => (keep ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

async function enterThread(): Promise<Home> {
  const port = threads.parentPort!;
  const origin = new AsyncLocalStorage<number>();
  return {
    data: threads.workerData,
    postMessage: (message, transfer) => port.postMessage(message, transfer as ArrayBuffer[]),
    listen: (hear) => port.on('message', hear),
    take: () => threads.receiveMessageOnPort(port),
    runAs: (task, run) => origin.run(task, run),
    onUncaught(hear) {
      process.on('uncaughtException', (error) => {
        // With a handler of its own, a task has taken charge.
        if (process.listenerCount('uncaughtException') === 1) hear(error, origin.getStore());
      });
    },
    onExit: (lastAct) => process.on('exit', lastAct),
    exit: (code) => process.exit(code),
  };
}

export const platform: Platform = {
  threadId: threads.threadId,
  hasSharedMemory: true,
  canSleep: true,
  dyingMs: 250,
  cores: availableParallelism,
  now() {
    const [seconds, nanoseconds] = process.hrtime();
    return seconds * 1e3 + nanoseconds / 1e6;
  },
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  keepAlive: (timer, keep) => (keep ? timer.ref() : timer.unref()),
  warn: (warning) => process.emitWarning(warning),
  commonBuffer(name, bytes) {
    if (!threads.getEnvironmentData(name)) threads.setEnvironmentData(name, new SharedArrayBuffer(bytes));
    return threads.getEnvironmentData(name) as SharedArrayBuffer;
  },
  toBytes(value) {
    const serializer = new (v8().Serializer)();
    serializer.writeHeader();
    serializer.writeValue(value);
    return serializer.releaseBuffer();
  },
  fromBytes(bytes) {
    const deserializer = new (v8().Deserializer)(bytes);
    deserializer.readHeader();
    return deserializer.readValue();
  },
  urlOfPath: (path) => pathToFileURL(path).href,
  // Importing CommonJS finds only the exports that a scan of its source can.
  importModule: async (url) => (url.endsWith('.cjs') ? requireModule(url) : import(/* @vite-ignore */ url)),
  requireModule,
  startThread,
  enterThread,
  cached,
  openPartyLine(name, hear) {
    const channel = new threads.BroadcastChannel(name);
    if (hear) channel.onmessage = ({ data }) => hear(data);
    channel.unref();
    return {
      post: (message) => channel.postMessage(message),
      take: () => threads.receiveMessageOnPort(channel as unknown as threads.MessagePort),
      close: () => channel.close(),
    };
  },
};
