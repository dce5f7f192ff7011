import { isStopped } from '../../errors.js';
import type { Token } from '../../token.js';
import { ANSWER, type Poll } from '../hooks.js';
import { holdFinalizers } from './finalizers.js';
import type { Watched } from './watched.js';

/** More than any cleaning up needs. Glue that still calls is waiting for an answer, and is thrown out. */
const MOST_IDLE_CALLS = 100_000;
/** A module that has caught the stop this often gets a trap, which it cannot catch. */
const MOST_THROWS = 1000;
/** Glue that runs its module from a timer never settles its promise after a stop. Well within the usual grace. */
const PATIENCE_MS = 250;

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

/** An attempt that is under way, with those that were begun inside it. */
export class OpenAttempt {
  readonly token: Token | undefined;
  readonly #instances: Watched[] = [];
  readonly #restore: () => void;
  readonly #releaseFinalizers = holdFinalizers();
  /** Each function that has not finished, with the way to stop waiting for it. */
  readonly #pending = new Map<Promise<unknown>, (stop: unknown) => void>();
  #stop: unknown;
  #patience?: ReturnType<typeof setTimeout>;
  #isClosed = false;
  #idleCalls = 0;
  #throws = 0;

  constructor(instances: Watched[], restore: () => void, token: Token | undefined) {
    this.token = token;
    this.#restore = restore;
    for (const instance of instances) this.include(instance);
  }

  include(instance: Watched): void {
    if (this.#isClosed) return;
    this.#instances.push(instance);
    instance.polls.push(this.#poll);
  }

  get isBusy(): boolean {
    return this.#pending.size > 0;
  }

  /** Gives what `run` gives, unless the attempt is stopped meanwhile. */
  run(run: () => unknown): unknown {
    this.throwIfStopped();
    let result;
    try {
      result = run();
    } catch (error) {
      throw this.#explain(error);
    }
    if (isPromise(result)) return this.#follow(result);
    this.throwIfStopped();
    return result;
  }

  throwIfStopped(): void {
    if (this.#stop) throw this.#stop;
  }

  async untilIdle(): Promise<void> {
    while (this.isBusy) await Promise.allSettled(this.#pending.keys());
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#patience);
    for (const { polls } of this.#instances) polls.splice(polls.indexOf(this.#poll), 1);
    this.#releaseFinalizers(!this.#stop);
    if (this.#stop) this.#restore();
  }

  #follow(work: PromiseLike<unknown>): Promise<unknown> {
    let giveUp!: (stop: unknown) => void;
    const outcome: Promise<unknown> = new Promise((resolve, reject) => {
      giveUp = reject;
      Promise.resolve(work)
        .finally(() => this.#isClosed && warnOfLateEnd())
        .then(resolve, (error) => reject(this.#isClosed ? error : this.#explain(error)));
    })
      .then((value) => (this.throwIfStopped(), value))
      .finally(() => this.#pending.delete(outcome));
    this.#pending.set(outcome, giveUp);
    return outcome;
  }

  /** Glue may have wrapped the stop in an error of its own. */
  #explain(error: unknown): unknown {
    if (isStopped(error)) this.#halt(error);
    else if (this.token?.stopped) this.#check();
    return this.#stop ?? error;
  }

  #halt(stop: unknown): void {
    this.#stop ??= stop;
    this.#patience ??= setTimeout(() => this.#pending.forEach((giveUp) => giveUp(this.#stop)), PATIENCE_MS);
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
   * half-changed memory could do harm that no rollback undoes, such as committing half a statement to a file.
   */
  readonly #poll: Poll = (canReturn) => {
    if (this.#stop) {
      this.#halt(this.#stop);
      if (canReturn && this.#idleCalls++ < MOST_IDLE_CALLS) return ANSWER.returnAtOnce;
      if (this.#throws++ >= MOST_THROWS) return ANSWER.trap;
    } else this.#check();
    // Glue expects an import to throw, where it may take a trap for the end of the module.
    this.throwIfStopped();
    return ANSWER.goOn;
  };
}

function warnOfLateEnd(): void {
  console.warn(
    `A stopped attempt went on for more than ${PATIENCE_MS} ms, and ended after its rollback. ` +
      'If it called its modules meanwhile, they may be damaged.',
  );
}
