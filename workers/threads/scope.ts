import { lendPlace } from './context.js';
import { isStopped } from './errors.js';
import type { AnyFunction, Export } from './modules.js';
import { STATE } from './packet.js';
import { parkUntil } from './parking.js';
import { ownThread, SPAWN_OPTIONS, type Pool, type ThreadOptions } from './pool.js';
import { blockOnTasks, requireTask, TASK_OPTIONS, TaskHandle } from './task.js';
import type { Outcome, ResultOf, Task, TaskOptions, YieldOf } from './task.js';
import { TOKEN_OPTIONS, tokenUnder, withToken, type Token, type TokenOptions } from './token.js';
import { warnOfUnknown } from './warnings.js';

export interface ScopeOptions extends TokenOptions {
  token?: Token;
  /** Where the scope's tasks run. Without one, each has a thread of its own. */
  pool?: Pool;
}

export interface Scope {
  /** The parent of every task's token. It is stopped when the body or a task fails. */
  readonly token: Token;
  spawn<Signature extends AnyFunction>(
    target: Export<Signature>,
    args: Parameters<Signature>,
    options?: Omit<TaskOptions<YieldOf<Signature>>, 'token'> & ThreadOptions,
  ): Task<ResultOf<Signature>>;
  /** Runs after the last task has ended, however the scope ends. The last one deferred runs first. */
  defer(cleanUp: () => unknown): void;
  /** Defers the disposal of a resource. */
  own<Resource extends Disposable | AsyncDisposable>(resource: Resource): Resource;
}

/** A failure explains the stops that it caused, and a termination says more than a stop. */
const gravity = (error: unknown) => (!isStopped(error) ? 2 : error.name === 'TerminatedError' ? 1 : 0);

class OpenScope implements Scope {
  readonly token: Token;
  readonly cleanUps: (() => unknown)[] = [];
  /** The ids of its unfinished tasks. */
  readonly running = new Set<number>();
  onEmpty?: () => void;
  closed = false;
  #failure?: { error: unknown };
  readonly #pool?: Pool;

  constructor(options: ScopeOptions) {
    warnOfUnknown(options, [...TOKEN_OPTIONS, 'token', 'pool'], 'A scope');
    this.#pool = options.pool;
    this.token = tokenUnder(options);
  }

  spawn: Scope['spawn'] = (target, args, options = {}) => {
    if (this.closed) throw new Error(`Cannot spawn ${target.name}: its scope has ended`);
    const known = (this.#pool ? TASK_OPTIONS : SPAWN_OPTIONS).filter((name) => name !== 'token');
    warnOfUnknown(options, known, "A scope's spawn");
    const task = new TaskHandle<never>(target, args, { ...options, token: this.token }, () => ({
      pool: this.#pool?.[STATE].id ?? ownThread(target, options),
      scope: this.token[STATE],
    }));
    this.running.add(task.id);
    if (task.outcome) this.#taskEnded(task.id, task.outcome);
    else task.onEnd = (outcome) => this.#taskEnded(task.id, outcome);
    return task;
  };

  defer = (cleanUp: () => unknown): void => {
    if (this.closed) throw new Error('Cannot defer: the scope has ended');
    this.cleanUps.push(cleanUp);
  };

  own: Scope['own'] = (resource) => {
    this.defer(() =>
      Symbol.dispose in resource ? resource[Symbol.dispose]() : resource[Symbol.asyncDispose](),
    );
    return resource;
  };

  fail(error: unknown): void {
    if (!this.#failure || gravity(error) > gravity(this.#failure.error)) this.#failure = { error };
    this.token.stop();
  }

  /** Runs the next clean-up with no token in force, so that it can still lock and send after a stop. */
  cleanUp(): unknown {
    return withToken(undefined, this.cleanUps.pop()!);
  }

  conclude<Value>(value: Value | undefined): Value {
    this.token[Symbol.dispose]();
    if (this.#failure) throw this.#failure.error;
    return value as Value;
  }

  #taskEnded(id: number, outcome: Outcome): void {
    // A task that was stopped by itself is no concern of its siblings.
    if ('error' in outcome && (!isStopped(outcome.error) || this.token.stopped)) this.fail(outcome.error);
    this.running.delete(id);
    if (this.running.size === 0) this.onEmpty?.();
  }
}

/**
 * Runs `body`, waits for every task that it spawned, then cleans up. A failure of the body or a task stops the
 * other tasks. Of several failures, the first is thrown.
 */
export async function scope<Value>(
  body: (scope: Scope) => Value,
  options: ScopeOptions = {},
): Promise<Awaited<Value>> {
  const open = new OpenScope(options);
  let value;
  try {
    value = await body(open);
  } catch (error) {
    open.fail(error);
  }
  const takeBack = lendPlace();
  while (open.running.size > 0) await new Promise<void>((resolve) => (open.onEmpty = resolve));
  takeBack();
  open.closed = true;
  while (open.cleanUps.length > 0) {
    try {
      await open.cleanUp();
    } catch (error) {
      open.fail(error);
    }
  }
  return open.conclude(value);
}

/** `scope` for synchronous code inside a task. In `body`, the scope's token is the current one. */
export function blockingScope<Value>(body: (scope: Scope) => Value, options: ScopeOptions = {}): Value {
  requireTask();
  const open = new OpenScope(options);
  const attempt = <Result>(run: () => Result) => {
    try {
      const result = run();
      if (result instanceof Promise) throw new TypeError('A blocking scope cannot await: use scope()');
      return result;
    } catch (error) {
      return void open.fail(error);
    }
  };
  const value = attempt(() => withToken(open.token, () => body(open)));
  blockOnTasks(() => [...open.running], parkUntil);
  open.closed = true;
  while (open.cleanUps.length > 0) attempt(() => open.cleanUp());
  return open.conclude(value);
}
