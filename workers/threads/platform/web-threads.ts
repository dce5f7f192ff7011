// Web Workers, given what Node's have and they lack: ids, data to start with, one clock, and news of their end.
import { ENTRY_ADVICE, type Home, type ThreadHandle, type ThreadStart } from './contract.js';

export const hasSharedMemory = globalThis.crossOriginIsolated === true && 'SharedArrayBuffer' in globalThis;

/** Chromium lets a busy worker run for 2 s after `terminate`. */
export const DYING_MS = 3000;
/** More than two readings of a coarse clock can differ by. */
const CLOCK_NOISE_MS = 50;
const KEY = Symbol.for('stillstack.threads.realm.1');
const EXIT = 'stillstack:exit';

interface Realm {
  threadId: number;
  lastThreadId: number;
  timeOrigin: number;
  buffers: Record<string, ArrayBufferLike>;
}

/** The first message to a thread. */
interface Greeting extends Pick<Realm, 'threadId' | 'buffers'> {
  data: unknown;
  clockLag: number;
  /** Only with shared memory, which a thread could spoil after it was taken for dead. */
  life?: { lock: string; doomed: Int32Array };
}

/** Shared by every copy of the library on this thread. */
export const realm = ((globalThis as { [KEY]?: Realm })[KEY] ??= {
  threadId: 0,
  lastThreadId: 0,
  timeOrigin: performance.timeOrigin,
  buffers: {},
});

export const now = () => realm.timeOrigin + performance.now();

/** A page's clock stands still while the computer sleeps, but a worker that starts later begins at the true time. */
const clockLag = () => Date.now() - now();

/** A worker holds a Web Lock for life, because nothing else tells when it has really ended. */
async function deathOf(lock: string): Promise<void> {
  try {
    await navigator.locks.request(lock, () => {});
  } catch {
    await new Promise((resolve) => setTimeout(resolve, DYING_MS));
  }
}

function holdForLife(lock: string): Promise<void> {
  return new Promise<void>((held, refused) => {
    navigator.locks.request(lock, () => (held(), new Promise(() => {}))).catch(refused);
  }).catch(() => {}); // Then the page is refused too, and goes by the clock.
}

export function startThread({ data, onMessage, onExit }: ThreadStart): ThreadHandle {
  // Bundlers look for exactly this form.
  const worker = new Worker(new URL('./stillstack-worker.js', import.meta.url), { type: 'module' });
  const threadId = ++realm.lastThreadId;
  const life = hasSharedMemory
    ? { lock: `stillstack.threads.${crypto.randomUUID()}`, doomed: new Int32Array(new SharedArrayBuffer(4)) }
    : undefined;
  let ending = false;

  async function end(code: number, cause?: Error): Promise<void> {
    if (ending) return;
    ending = true;
    if (life) Atomics.store(life.doomed, 0, 1);
    // Terminating drops the messages that are on their way.
    await new Promise((resolve) => setTimeout(resolve));
    worker.onmessage = null;
    worker.terminate();
    if (life) await deathOf(life.lock);
    onExit(code, cause);
  }

  worker.onmessage = ({ data: message }) => {
    if (message?.[EXIT] === undefined) return onMessage(message);
    worker.onmessage = null;
    void end(message[EXIT]);
  };
  worker.onmessageerror = () => void end(1, new Error('a message from it could not be read'));
  worker.onerror = (event) => {
    event.preventDefault();
    void end(1, new Error(event.message || `stillstack-worker.js could not be loaded. ${ENTRY_ADVICE}`));
  };
  const buffers = hasSharedMemory ? realm.buffers : {};
  worker.postMessage({ threadId, buffers, data, clockLag: clockLag(), life } satisfies Greeting);
  return {
    id: threadId,
    postMessage: (message, transfer = []) => worker.postMessage(message, transfer as Transferable[]),
    keepAlive() {},
    terminate: () => void end(1),
  };
}

export async function enterThread(): Promise<Home> {
  const scope = globalThis as unknown as DedicatedWorkerGlobalScope;
  const early: unknown[] = [];
  let hear: (message: unknown) => void;
  const greeting = await new Promise<Greeting>((resolve) => {
    hear = (first) => {
      hear = (message) => early.push(message);
      resolve(first as Greeting);
    };
    scope.addEventListener('message', ({ data }) => hear(data));
  });
  const { threadId, buffers, data, life } = greeting;
  const drift = clockLag() - greeting.clockLag;
  if (Math.abs(drift) > CLOCK_NOISE_MS) realm.timeOrigin += drift;
  Object.assign(realm, { threadId, buffers });
  if (life) await holdForLife(life.lock);

  function postMessage(message: unknown, transfer: object[] = []): void {
    // Nobody would hear it, so the thread must not act as if they had.
    if (life && Atomics.load(life.doomed, 0)) Atomics.wait(life.doomed, 0, 1);
    scope.postMessage(message, transfer as Transferable[]);
  }
  const close = scope.close.bind(scope);
  const exit = (code: number) => (scope.postMessage({ [EXIT]: code }), close());
  scope.close = () => exit(0);
  scope.addEventListener('messageerror', () => exit(1));

  // A browser does not say where a throw came from, so it can be blamed only on a thread's sole task.
  let [tasksRun, lastTask] = [0, 0];
  return {
    data,
    postMessage,
    listen(listener) {
      hear = listener;
      early.splice(0).forEach(listener);
    },
    runAs(task, run) {
      [tasksRun, lastTask] = [tasksRun + 1, task];
      run();
    },
    onUncaught(report) {
      const catchUp = (event: Event, error: unknown) => {
        event.preventDefault();
        report(error, tasksRun === 1 ? lastTask : undefined);
      };
      scope.addEventListener('error', (event) => catchUp(event, event.error ?? event.message));
      scope.addEventListener('unhandledrejection', (event) => catchUp(event, event.reason));
    },
    exit,
  };
}
