import { platform } from '#threads-platform';
import { giveAnswer } from './answers.js';
import { context, lendPlace, newId } from './context.js';
import { decodeThrown, encodeThrown, isStopped, requireDuration, requireSharedMemory } from './errors.js';
import { requireExport, type AnyFunction, type Export } from './modules.js';
import { pack, release, STATE, unpack, type Lease, type Packet } from './packet.js';
import { bellFor } from './parking.js';
import { YIELDED, type Assignment, type Reply, type Submission } from './protocol.js';
import { send } from './supervisor.js';
import { explainStop, stopErrorOf, taskToken, TOKEN_OPTIONS, tokenUnder } from './token.js';
import type { Token, TokenOptions } from './token.js';
import { waitFor } from './wait.js';
import { onStop, type Watcher } from './watchers.js';

type Stepped<Yielded, Result> = Generator<Yielded, Result, never> | AsyncGenerator<Yielded, Result, never>;

/** What a function gives when it is run as a task. */
export type ResultOf<Signature extends AnyFunction> =
  Awaited<ReturnType<Signature>> extends Stepped<unknown, infer Result>
    ? Result
    : Awaited<ReturnType<Signature>>;

export type YieldOf<Signature extends AnyFunction> =
  Awaited<ReturnType<Signature>> extends Stepped<infer Yielded, unknown> ? Yielded : never;

export interface TaskOptions<Yielded = never> extends TokenOptions {
  /** The task's token is a child of this one. Inside a task, the default is that task's. */
  token?: Token;
  /** For error messages and `currentName`. The default is the export's name. */
  name?: string;
  /** How long the task may go on after a stop, before its thread is terminated. */
  graceMs?: number;
  /** Stops the task this long after its function is called. Time in the queue does not count. */
  runTimeoutMs?: number;
  /** Receives what a generator yields. */
  onYield?: (value: Yielded) => void;
}

export const TASK_OPTIONS = [...TOKEN_OPTIONS, 'runTimeoutMs', 'token', 'name', 'graceMs', 'onYield'];

/** A running function. Await it for its result. */
export interface Task<Result> extends Promise<Result>, AsyncDisposable {
  readonly name: string;
  readonly done: boolean;
  stop(): void;
  pause(): void;
  resume(): void;
  /** Blocks until the task has ended. Only inside another task. */
  join(): Result;
  /** Lets the task outlive the one that spawned it, and lets the process exit without it. */
  detach(): void;
}

export type Outcome = { value: unknown } | { error: unknown };
export type Placement = Pick<Submission, 'pool' | 'seat' | 'scope' | 'whenReady'> &
  Pick<Assignment, 'lasting'>;

export function requireTask(): void {
  if (context.link) return requireSharedMemory('Blocking on a task', 'Await it instead. ');
  throw new Error('Only a task can block on another. This thread supervises them, so await instead');
}

/** Blocks in `wait`, which is to repeat `test` after each ring of the bell until it is true: none is `running`. */
export function blockOnTasks(
  running: () => number[],
  wait: (bell: number, test: () => boolean) => void,
): void {
  const isDone = () => running().length === 0;
  if (isDone()) return;
  requireTask();
  const takeBack = lendPlace();
  try {
    wait(bellFor(platform.threadId), () => (context.link?.readMail(running()), isDone()));
  } finally {
    takeBack();
  }
}

export class TaskHandle<Result> implements Task<Result> {
  readonly [Symbol.toStringTag] = 'Task';
  readonly name: string;
  outcome?: Outcome;
  /** Hears of the end without counting as a join. */
  onEnd?: (outcome: Outcome) => void;
  readonly id = newId();
  readonly #token: Token;
  readonly #scoped: boolean;
  #callbacks: ((...args: unknown[]) => unknown)[] = [];
  #onYield?: (value: never) => void;
  #callbackFailure?: Outcome;
  #promise?: Promise<Result>;
  #wake?: () => void;
  #stopWatcher?: Watcher;

  constructor(target: Export<unknown>, args: unknown[], options: TaskOptions, place: () => Placement) {
    requireExport(target);
    if (!Array.isArray(args)) throw new TypeError(`Pass the arguments of ${target.name} as an array`);
    const { name = target.name, graceMs, runTimeoutMs, onYield } = options;
    requireDuration('graceMs', graceMs ?? 0);
    requireDuration('runTimeoutMs', runTimeoutMs ?? 0);
    this.name = name;
    this.#onYield = onYield;
    this.#token = tokenUnder(options);
    const leases: Lease[] = [];
    const { pool, seat, scope, whenReady, lasting } = place();
    this.#scoped = scope !== undefined;
    const isCopied = !platform.hasSharedMemory && context.link !== undefined;
    const followsParent =
      isCopied && this.#token[STATE].flags.includes(taskToken()?.[STATE].flags[0] as Int32Array);
    const submit = (args: Packet) => {
      const token = this.#token[STATE];
      const assignment = {
        type: 'run',
        id: this.id,
        target,
        args,
        token,
        name,
        reportYields: !!onYield,
        leases,
        lasting,
        runTimeoutMs,
      } as const;
      send({ type: 'submit', pool, seat, scope, whenReady, assignment, graceMs, followsParent });
    };
    context.recipients.set(this.id, (reply) => this.#receive(reply));
    try {
      submit(pack(args, { callbacks: this.#callbacks, leases }));
    } catch (error) {
      // The arguments cannot be cloned. A stopped task in its place frees whatever was set aside for it.
      leases.forEach(release);
      this.#fail(error);
      submit({ value: [] });
    }
    if (isCopied) this.#stopWatcher = onStop(this.#token, Infinity, () => this.#passOnStop());
  }

  get done(): boolean {
    return this.outcome !== undefined;
  }

  stop(): void {
    if (!this.done) this.#token.stop();
  }

  pause(): void {
    this.#token.pause();
  }

  resume(): void {
    this.#token.resume();
  }

  join(): Result {
    blockOnTasks(
      () => (this.done ? [] : [this.id]),
      (bell, test) => waitFor(bell, () => test() || undefined),
    );
    return this.#result();
  }

  detach(): void {
    if (this.#scoped) throw new Error(`${this.name} cannot be detached: no task outlives its scope`);
    send({ type: 'detach', task: this.id });
  }

  // oxlint-disable-next-line no-thenable -- The promise is made on demand, to know when a task is awaited.
  then<Fulfilled = Result, Rejected = never>(
    onFulfilled?: ((value: Result) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.#promise ??= this.#awaitResult();
    return this.#promise.then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null) {
    return this.then(undefined, onRejected);
  }

  finally(onFinally?: (() => void) | null): Promise<Result> {
    return this.then().finally(onFinally);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.stop();
    await this.catch(() => {});
  }

  async #awaitResult(): Promise<Result> {
    if (!this.done) {
      const takeBack = lendPlace();
      await new Promise<void>((resolve) => (this.#wake = resolve));
      takeBack();
    }
    return this.#result();
  }

  #result(): Result {
    const outcome = this.outcome!;
    if ('error' in outcome) throw outcome.error;
    return outcome.value as Result;
  }

  /** Without shared memory, the supervisor has only a copy of a token that was made on another thread. */
  #passOnStop(): void {
    const { reason, cause } = stopErrorOf(this.#token);
    if (reason === 'stop') send({ type: 'stop', id: this.id, reason: encodeThrown(cause) });
  }

  #fail(error: unknown): void {
    this.#callbackFailure ??= { error };
    this.stop();
  }

  #receive(reply: Reply): void {
    let outcome: Outcome | undefined;
    try {
      if (reply.type === 'ended') {
        const { ending } = reply;
        outcome =
          'thrown' in ending ? { error: decodeThrown(ending.thrown) } : { value: unpack(ending.result) };
        if ('error' in outcome && isStopped(outcome.error)) explainStop(outcome.error, this.#token);
      } else if (reply.type === 'undeliverable') throw decodeThrown(reply.thrown);
      else if (!this.#callbackFailure) {
        const callback = reply.index === YIELDED ? this.#onYield : this.#callbacks[reply.index];
        const call = () => Reflect.apply(callback!, undefined, unpack(reply.args) as unknown[]);
        if (reply.answerTo === undefined) call();
        else giveAnswer(reply.answerTo, call, send);
      }
    } catch (error) {
      this.#fail(error);
    }
    if (reply.type !== 'ended') return;
    context.recipients.delete(this.id);
    this.#callbacks = [];
    this.#onYield = undefined;
    this.#token[Symbol.dispose]();
    this.#stopWatcher?.forget();
    this.outcome = this.#callbackFailure ?? outcome!;
    this.onEnd?.(this.outcome);
    this.#wake?.();
  }
}

/** The name of the task that is running on this thread. */
export const currentName = () => context.taskName;
