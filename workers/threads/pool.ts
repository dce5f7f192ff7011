import { availableParallelism } from 'node:os';
import { context, newId } from './context.js';
import { decodeThrown, requireCount, requireDuration } from './errors.js';
import { urlOf, type AnyFunction, type AnyModule, type Export } from './modules.js';
import { registerShareable, revive, Shareable, STATE } from './packet.js';
import { sharedWords } from './parking.js';
import { Board, type PoolSettings, type PoolState, type Request } from './protocol.js';
import { send } from './supervisor.js';
import { TaskHandle, type ResultOf, type Task, type TaskOptions, type YieldOf } from './task.js';

const DEFAULT_GRACE_MS = 1000;
const MAX_THREADS = 1024;

export interface ThreadOptions {
  name?: string;
  /** The default is Node's, 4. */
  stackSizeMb?: number;
  /** How long a task may go on after a stop, before its thread is terminated. `Infinity` waits for it. */
  graceMs?: number;
}

export interface PoolOptions extends ThreadOptions {
  /** The default is one for each core. */
  threads?: number;
  /** Imported by each thread before it is ready. */
  preload?: AnyModule[];
}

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
  const { name = 'The pool', preload = [], graceMs = DEFAULT_GRACE_MS, stackSizeMb } = options;
  const threads = solo ? 1 : (options.threads ?? availableParallelism());
  requireCount('threads', threads, 1, MAX_THREADS);
  requireCount('stackSizeMb', stackSizeMb ?? 1, 1, 1024);
  requireDuration('graceMs', graceMs);
  const pool: PoolState = { id: newId(), threads, board: sharedWords(Board.length) };
  const settings = { pool, name, preload: preload.map(urlOf), graceMs, stackSizeMb, solo };
  const ready = ask((id) => ({ type: 'open', id, settings }));
  // Nobody has to await this: a failure to start reaches every task too.
  ready.catch(() => {});
  return { pool, ready };
}

export const closeThreads = (pool: PoolState) => ask((id) => ({ type: 'close', id, pool: pool.id }));

/** Long-lived threads that take tasks in turn. While idle, they do not keep the process alive. */
export class Pool extends Shareable<PoolState> implements AsyncDisposable {
  declare private opening?: Promise<void>;

  constructor(options: PoolOptions = {}) {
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
    return new TaskHandle(target, args, options, () => ({ pool: this[STATE].id }));
  }

  /** Runs a task once on each thread, as each becomes free. */
  onEveryThread<Signature extends AnyFunction>(
    target: Export<Signature>,
    args: Parameters<Signature>,
    options: TaskOptions<YieldOf<Signature>> = {},
  ): Promise<ResultOf<Signature>[]> {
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
}
registerShareable(Pool, import.meta.url);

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
  return new TaskHandle(target, args, options, () => ({
    pool: openThreads({ name: target.name, ...options }, 'task').pool.id,
  }));
}
