import { platform } from '#threads-platform';
import type { Combine, LoopKind, NumberArray } from './arrays.js';
import { context, newId } from './context.js';
import { decodeThrown, requireCount, requireDuration, requireSharedMemory } from './errors.js';
import {
  ARRAYS_URL,
  defineModule,
  requireExport,
  urlOf,
  type AnyFunction,
  type AnyModule,
  type Export,
} from './modules.js';
import { registerShareable, revive, Shareable, STATE } from './packet.js';
import { sharedWords } from './parking.js';
import { Board, type PoolSettings, type PoolState, type Request } from './protocol.js';
import { send } from './supervisor.js';
import {
  TASK_OPTIONS,
  TaskHandle,
  type ResultOf,
  type Task,
  type TaskOptions,
  type YieldOf,
} from './task.js';
import { warnOfUnknown } from './warnings.js';

const DEFAULT_GRACE_MS = 1000;
const MAX_THREADS = 1024;

const arrays = defineModule<typeof import('./arrays.js')>(ARRAYS_URL);

export interface ThreadOptions {
  name?: string;
  /** Only in Node, whose default is 4. */
  stackSizeMb?: number;
  /** Only in Node. A thread whose JavaScript objects outgrow this dies with a `CrashError`. Buffers do not count. */
  maxHeapMb?: number;
  /** How long a task may go on after a stop, before its thread is terminated. `Infinity` waits for it. */
  graceMs?: number;
}

export interface PoolOptions extends ThreadOptions {
  /** The default is one for each core. */
  threads?: number;
  /** Imported by each thread before it is ready. */
  preload?: AnyModule[];
}

export const THREAD_OPTIONS = ['name', 'graceMs', 'stackSizeMb', 'maxHeapMb'];
export const SPAWN_OPTIONS = [...new Set([...TASK_OPTIONS, ...THREAD_OPTIONS])];

function ask(request: (id: number) => Request): Promise<void> {
  const id = newId();
  return new Promise((resolve, reject) => {
    context.recipients.set(id, (reply) => {
      context.recipients.delete(id);
      if (reply.type === 'ended' && 'thrown' in reply.ending) reject(decodeThrown(reply.ending.thrown));
      else resolve();
    });
    send(request(id));
  });
}

export function openThreads(options: PoolOptions, solo?: PoolSettings['solo']) {
  const { name = 'The pool', preload = [], graceMs = DEFAULT_GRACE_MS, stackSizeMb, maxHeapMb } = options;
  const threads = solo ? 1 : (options.threads ?? platform.cores());
  requireCount('threads', threads, 1, MAX_THREADS);
  requireCount('stackSizeMb', stackSizeMb ?? 1, 1, 1024);
  requireCount('maxHeapMb', maxHeapMb ?? 1, 1);
  requireDuration('graceMs', graceMs);
  const pool: PoolState = { id: newId(), threads, board: sharedWords(Board.length) };
  const settings = { pool, name, preload: preload.map(urlOf), graceMs, stackSizeMb, maxHeapMb, solo };
  const ready = ask((id) => ({ type: 'open', id, settings }));
  // Nobody has to await this: a failure to start reaches every task too.
  ready.catch(() => {});
  return { pool, ready };
}

export const ownThread = ({ name }: Export<unknown>, options: ThreadOptions) =>
  openThreads({ name, ...options }, 'task').pool.id;

export const closeThreads = (pool: PoolState) => ask((id) => ({ type: 'close', id, pool: pool.id }));

/** Long-lived threads that take tasks in turn. While idle, they do not keep the process alive. */
export class Pool extends Shareable<PoolState> implements AsyncDisposable {
  declare private opening?: Promise<void>;

  constructor(options: PoolOptions = {}) {
    warnOfUnknown(options, ['threads', 'preload', ...THREAD_OPTIONS], 'A pool');
    const { pool, ready } = openThreads(options);
    super(pool);
    this.opening = ready;
  }

  get threads(): number {
    return this[STATE].threads;
  }

  /** Resolves once every thread has started and imported the preloaded modules. */
  get ready(): Promise<void> {
    return this.opening ?? Promise.resolve();
  }

  spawn<Signature extends AnyFunction>(
    target: Export<Signature>,
    args: Parameters<Signature>,
    options: TaskOptions<YieldOf<Signature>> = {},
  ): Task<ResultOf<Signature>> {
    warnOfUnknown(options, TASK_OPTIONS, 'pool.spawn');
    return new TaskHandle(target, args, options, () => ({ pool: this[STATE].id }));
  }

  /** Runs `parallelFor` on the pool. */
  for<Args extends unknown[]>(
    body: Export<(index: number, ...args: Args) => unknown>,
    count: number,
    args: NoInfer<Args>,
    options?: TaskOptions,
  ): Task<void> {
    return this.runLoop('for', body, [count, args], options);
  }

  /** Runs `parallelMap` on the pool. */
  map<Args extends unknown[], Output extends NumberArray = Float64Array>(
    transform: Export<(value: number, index: number, ...args: Args) => number>,
    input: NumberArray,
    args: NoInfer<Args>,
    options?: TaskOptions & { into?: Output },
  ): Task<Output> {
    return this.runLoop('map', transform, [input, args, { into: options?.into }], options);
  }

  /** Runs `parallelReduce` on the pool. */
  reduce(combine: Export<Combine>, input: NumberArray, initial: number, options?: TaskOptions): Task<number> {
    return this.runLoop('reduce', combine, [input, initial], options);
  }

  /** Runs a task once on each thread, as each becomes free. */
  onEveryThread<Signature extends AnyFunction>(
    target: Export<Signature>,
    args: Parameters<Signature>,
    options: TaskOptions<YieldOf<Signature>> = {},
  ): Promise<ResultOf<Signature>[]> {
    warnOfUnknown(options, TASK_OPTIONS, 'pool.onEveryThread');
    const runOn = (seat: number) =>
      new TaskHandle<ResultOf<Signature>>(target, args, options, () => ({ pool: this[STATE].id, seat }));
    return Promise.all(Array.from({ length: this.threads }, (_, seat) => runOn(seat)));
  }

  /** Stops the pool's tasks, and resolves once they and its threads have ended. */
  close(): Promise<void> {
    return closeThreads(this[STATE]);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private runLoop<Result>(
    kind: LoopKind,
    target: Export<unknown>,
    args: unknown[],
    options?: TaskOptions,
  ): Task<Result> {
    requireExport(target);
    requireSharedMemory(`pool.${kind}`);
    warnOfUnknown(options, kind === 'map' ? [...TASK_OPTIONS, 'into'] : TASK_OPTIONS, `pool.${kind}`);
    const place = () => ({ pool: this[STATE].id, whenReady: true });
    return new TaskHandle(arrays.runLoop, [kind, target, args], { name: target.name, ...options }, place);
  }
}
registerShareable(Pool, 'Pool');

/** The pool that the running task is on. */
export function currentPool(): Pool {
  if (!context.pool) throw new Error('This thread is not in a pool');
  return revive(Pool, context.pool);
}

/** Runs a task on a thread of its own, which has ended by the time the task has. */
export function spawn<Signature extends AnyFunction>(
  target: Export<Signature>,
  args: Parameters<Signature>,
  options: TaskOptions<YieldOf<Signature>> & ThreadOptions = {},
): Task<ResultOf<Signature>> {
  warnOfUnknown(options, SPAWN_OPTIONS, 'spawn');
  return new TaskHandle(target, args, options, () => ({
    pool: ownThread(target, options),
  }));
}
