import { isStopped } from '../../errors.js';
import { taskToken, type Token } from '../../token.js';
import { Hooked } from '../hooked.js';
import { ANSWER, type Poll } from '../hooks.js';
import { holdFinalizers } from './finalizers.js';
import { snapshotsOf } from './snapshot.js';

/** More than any cleaning up needs. Glue that still calls is waiting for an answer, and is thrown out. */
const MOST_IDLE_CALLS = 100_000;

/** Runs `run`, and puts the modules back as they were if it is stopped. Gives a promise if `run` does. */
export type Attempt = <Result>(run: () => Result, options?: { token?: Token }) => Result;

/** An instance that obeys the newest attempt on it. Outside an attempt a stop would damage it, so it runs on. */
export class Watched extends Hooked {
  readonly polls: Poll[];

  constructor(instance: WebAssembly.Instance) {
    const polls: Poll[] = [];
    super(instance, (canReturn) => polls.at(-1)?.(canReturn) ?? ANSWER.goOn);
    this.polls = polls;
  }
}

/** An attempt that is under way, with those that were begun inside it. */
class OpenAttempt {
  readonly token: Token | undefined;
  readonly inner = new Set<Promise<unknown>>();
  readonly #instances: Watched[];
  readonly #restore: () => void;
  readonly #releaseFinalizers = holdFinalizers();
  #stop: unknown;
  #idleCalls = 0;

  constructor(instances: Watched[], restore: () => void, token: Token | undefined) {
    this.token = token;
    this.#instances = instances;
    this.#restore = restore;
    for (const { polls } of instances) polls.push(this.#poll);
  }

  /** Glue may have wrapped the stop in an error of its own, or swallowed it. */
  explain(error: unknown): unknown {
    if (isStopped(error)) this.#halt(error);
    else if (this.token?.stopped) this.#check();
    return this.#stop ?? error;
  }

  throwIfStopped(): void {
    if (this.#stop) throw this.#stop;
  }

  close(): void {
    for (const { polls } of this.#instances) polls.splice(polls.indexOf(this.#poll), 1);
    this.#releaseFinalizers(!this.#stop);
    if (this.#stop) this.#restore();
  }

  #halt(stop: unknown): void {
    this.#stop ??= stop;
    for (const instance of this.#instances) instance.drainFuel();
  }

  #check(): void {
    try {
      this.token?.check();
    } catch (error) {
      // Pyodide shuts down for good at any error that it does not know, unless it is marked as dealt with.
      this.#halt(Object.defineProperty(error, 'pyodide_fatal_error', { value: true }));
    }
  }

  /**
   * After the stop, what the glue calls returns at once. An error would cut its `finally` short, and running on
   * half-changed memory could do harm that no rollback undoes: SQLite would commit half a statement to its file.
   */
  readonly #poll: Poll = (canReturn) => {
    if (this.#stop) {
      this.#halt(this.#stop);
      return canReturn && this.#idleCalls++ < MOST_IDLE_CALLS ? ANSWER.returnAtOnce : ANSWER.trap;
    }
    this.#check();
    // Glue expects an import to throw, where it may take a trap for the end of the module.
    this.throwIfStopped();
    return ANSWER.goOn;
  };
}

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

/** Gives what `run` gives, unless the attempt was stopped meanwhile. */
function runIn(attempt: OpenAttempt, run: () => unknown): unknown {
  const succeed = (value: unknown) => (attempt.throwIfStopped(), value);
  const fail = (error: unknown) => {
    throw attempt.explain(error);
  };
  try {
    attempt.throwIfStopped();
    const result = run();
    return isPromise(result) ? Promise.resolve(result).then(succeed, fail) : succeed(result);
  } catch (error) {
    return fail(error);
  }
}

function join(outer: OpenAttempt, run: () => unknown, token = outer.token): unknown {
  if (token !== outer.token) throw new Error('An attempt with another token is still open on these modules');
  const result = runIn(outer, run);
  if (result instanceof Promise) {
    const forget = () => outer.inner.delete(ended);
    const ended: Promise<unknown> = result.then(forget, forget);
    outer.inner.add(ended);
  }
  return result;
}

/** There is one state to put back, so attempts that overlap are one: the first, which waits for the others. */
export function attemptsOn(instances: Watched[]): Attempt {
  const takeSnapshot = snapshotsOf(instances);
  let open: { attempt: OpenAttempt; task: Token | undefined } | undefined;

  function begin(run: () => unknown, token: Token | undefined): unknown {
    token?.check();
    const attempt = new OpenAttempt(instances, takeSnapshot(), token);
    open = { attempt, task: taskToken() };
    const close = () => {
      open = undefined;
      attempt.close();
    };
    const closeLater = async () => {
      while (attempt.inner.size > 0) await Promise.all(attempt.inner);
      close();
      attempt.throwIfStopped();
    };
    let result;
    try {
      result = runIn(attempt, run);
    } finally {
      // Inner attempts that nobody waited for report a stop by themselves.
      if (!(result instanceof Promise))
        void (attempt.inner.size > 0 ? closeLater().catch(() => {}) : close());
    }
    return result instanceof Promise ? result.finally(closeLater) : result;
  }

  return ((run, { token } = {}) => {
    if (!open) return begin(run, token ?? taskToken());
    return join(open.attempt, run, token ?? (open.task === taskToken() ? undefined : taskToken()));
  }) as Attempt;
}
