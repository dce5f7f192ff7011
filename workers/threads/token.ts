import { platform } from '#threads-platform';
import { context } from './context.js';
import { requireDuration, requireSharedMemory, StoppedError } from './errors.js';
import { registerShareable, revive, Shareable, STATE } from './packet.js';
import { bells, now, park, parkAsync, ringAll, ringsOf, sharedWords, TOKEN_BELL } from './parking.js';
import type { TokenState } from './protocol.js';
import { ownReasons, sharedReason, shareReason } from './reasons.js';
import { warnOfUnknown } from './warnings.js';
import { onStop, tellWatchers, type Watcher } from './watchers.js';

const STOPPED = 1;
const PAUSED = 2;
/** The bits above those two hold the ticket for the reason of a stop. */
const TICKET_SHIFT = 2;
export const PAUSED_MS = Symbol.for('stillstack.threads.pausedMs');

export interface TokenOptions {
  /** Stops the token when it aborts. */
  signal?: AbortSignal;
  /** Stops the token this long from now, paused or not. */
  timeoutMs?: number;
}

export const TOKEN_OPTIONS = ['signal', 'timeoutMs'];

/** Whoever holds a token's signal keeps it in step with the token. */
const watcherOf = new WeakMap<AbortSignal, Watcher>();

/** Every task has a token, and a buffer for each would be slow to make and to send. */
const FLAGS_PER_SLAB = 256;
let slab = sharedWords(FLAGS_PER_SLAB);
let flagsUsed = 0;

function newFlags(): Int32Array {
  if (!platform.hasSharedMemory) return sharedWords(1);
  if (flagsUsed === FLAGS_PER_SLAB) [slab, flagsUsed] = [sharedWords(FLAGS_PER_SLAB), 0];
  return slab.subarray(flagsUsed, ++flagsUsed);
}

/** Stops, pauses and resumes work on any thread that is given it. A stop is final, and overrides a pause. */
export class Token extends Shareable<TokenState> {
  /** The number of changes to all tokens when this one was last found running. */
  declare private runningAt?: number;
  /** How long checks on this handle have waited. */
  declare [PAUSED_MS]?: number;
  declare private forgetSignal?: () => void;
  declare private abort?: { signal: AbortSignal; watcher: Watcher; forget(): void };

  constructor(options: TokenOptions = {}) {
    const { signal, timeoutMs = Infinity } = options;
    warnOfUnknown(options, TOKEN_OPTIONS, 'A token');
    requireDuration('timeoutMs', timeoutMs);
    super({ flags: [newFlags()], deadline: now() + timeoutMs });
    if (signal?.aborted) stopBecause(this, signal.reason);
    else if (signal) {
      const stop = () => stopBecause(this, signal.reason);
      signal.addEventListener('abort', stop, { once: true });
      this.forgetSignal = () => signal.removeEventListener('abort', stop);
    }
  }

  /** A token that stops and pauses with this one, and also by itself. */
  child(options?: TokenOptions): Token {
    const child = new Token(options);
    const state = child[STATE];
    state.flags.push(...this[STATE].flags);
    state.deadline = Math.min(state.deadline, this[STATE].deadline);
    return child;
  }

  stop(): void {
    stopBecause(this, undefined);
  }

  pause(): void {
    requireSharedMemory('Pausing');
    Atomics.or(this[STATE].flags[0], 0, PAUSED);
    ringAll();
  }

  resume(): void {
    Atomics.and(this[STATE].flags[0], 0, ~PAUSED);
    ringAll();
  }

  get stopped(): boolean {
    return (this.read() & STOPPED) !== 0;
  }

  get paused(): boolean {
    return this.read() === PAUSED;
  }

  /** Aborts when the token stops, with the `StoppedError` as its reason. For `fetch` and the like. */
  get signal(): AbortSignal {
    const { signal, watcher } = (this.abort ??= signalFor(this));
    watcher.look();
    return signal;
  }

  /** Throws a `StoppedError` once stopped. While paused, blocks the thread without using the processor. */
  check(): void {
    if (Atomics.load(bells, TOKEN_BELL) === this.runningAt) return;
    for (let rings = ringsOf(TOKEN_BELL); this.mustWait(); rings = ringsOf(TOKEN_BELL)) {
      const since = now();
      park(TOKEN_BELL, rings, this[STATE].deadline);
      this.countPause(since);
    }
  }

  /** Like `check`, but leaves the event loop free while paused. */
  async checkAsync(): Promise<void> {
    for (let rings = ringsOf(TOKEN_BELL); this.mustWait(); rings = ringsOf(TOKEN_BELL)) {
      const since = now();
      await parkAsync(TOKEN_BELL, rings, this[STATE].deadline);
      this.countPause(since);
    }
  }

  /** Lets go of the signal that it was given, and of its own. */
  [Symbol.dispose](): void {
    this.forgetSignal?.();
    this.abort?.forget();
  }

  private countPause(since: number): void {
    this[PAUSED_MS] = (this[PAUSED_MS] ?? 0) + now() - since;
  }

  private mustWait(): boolean {
    const flags = this.read();
    if (flags & STOPPED) throw stopErrorOf(this);
    return flags === PAUSED;
  }

  private read(): number {
    if (!platform.hasSharedMemory) context.link?.lookForStop();
    const rings = ringsOf(TOKEN_BELL);
    if (rings === this.runningAt) return 0;
    const { flags, deadline } = this[STATE];
    let all = 0;
    for (const own of flags) all |= Atomics.load(own, 0);
    // No timer could be trusted with a deadline: every thread that knows of it may be busy.
    if (deadline !== Infinity) return now() >= deadline ? STOPPED : all;
    if (all === 0 && platform.hasSharedMemory) this.runningAt = rings;
    return all;
  }
}
registerShareable(Token, 'Token');

function signalFor(token: Token) {
  const controller = new AbortController();
  // Someone may only be listening, so the watcher is held until the task ends.
  const hold = () => void watcher;
  context.leftovers.add(hold);
  const watcher = onStop(token, token[STATE].deadline, () => {
    context.leftovers.delete(hold);
    controller.abort(stopErrorOf(token));
  });
  watcherOf.set(controller.signal, watcher);
  const forget = () => (context.leftovers.delete(hold), watcher.forget());
  return { signal: controller.signal, watcher, forget };
}

/** The first reason stands. */
export function stopBecause(token: Token, reason: unknown): void {
  const [own] = token[STATE].flags;
  for (let before; !((before = Atomics.load(own, 0)) & STOPPED);) {
    const ticket = reason === undefined ? 0 : shareReason(reason);
    if (Atomics.compareExchange(own, 0, before, before | STOPPED | (ticket << TICKET_SHIFT)) !== before)
      continue;
    if (reason !== undefined) ownReasons.set(own, reason);
    ringAll();
    tellWatchers();
  }
}

export function stopErrorOf(token: Token): StoppedError {
  const asked = token[STATE].flags.some((own) => Atomics.load(own, 0) & STOPPED);
  return explainStop(new StoppedError(asked ? 'stop' : 'deadline'), token);
}

/** Gives the error the reason for which a signal stopped the token, if one did. */
export function explainStop(error: StoppedError, token: Token): StoppedError {
  for (const own of token[STATE].flags) {
    const reason = ownReasons.has(own)
      ? ownReasons.get(own)
      : sharedReason(Atomics.load(own, 0) >> TICKET_SHIFT);
    if (reason === undefined) continue;
    return Object.defineProperty(error, 'cause', { value: reason, writable: true, configurable: true });
  }
  return error;
}

export const tokenFrom = (state: TokenState) => revive(Token, state);

export const taskToken = () => context.token as Token | undefined;

/** The token of the task that is running on this thread. Outside a task, a new one that nobody else holds. */
export const currentToken = () => taskToken() ?? new Token();

export function withToken<Value>(token: Token | undefined, run: () => Value): Value {
  const outer = context.token;
  context.token = token;
  try {
    return run();
  } finally {
    context.token = outer;
  }
}

/** A token of its own for a task or scope, under the given one or else the running task's. */
export function tokenUnder(options: TokenOptions & { token?: Token }): Token {
  const { token = taskToken(), signal, timeoutMs } = options;
  return token ? token.child({ signal, timeoutMs }) : new Token({ signal, timeoutMs });
}
