import { context } from './context.js';
import { requireDuration, StoppedError } from './errors.js';
import { registerShareable, revive, Shareable, STATE } from './packet.js';
import { bells, now, park, parkAsync, ringAll, ringsOf, sharedWords, TOKEN_BELL } from './parking.js';
import type { TokenState } from './protocol.js';

const STOPPED = 1;
const PAUSED = 2;
export const PAUSED_MS = Symbol.for('stillstack.threads.pausedMs');

export interface TokenOptions {
  /** Stops the token when it aborts. */
  signal?: AbortSignal;
  /** Stops the token this long from now, paused or not. */
  timeoutMs?: number;
}

/** Every task has a token, and a buffer for each would be slow to make and to send. */
const FLAGS_PER_SLAB = 256;
let slab = sharedWords(FLAGS_PER_SLAB);
let flagsUsed = 0;

function newFlags(): Int32Array {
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

  constructor({ signal, timeoutMs = Infinity }: TokenOptions = {}) {
    requireDuration('timeoutMs', timeoutMs);
    super({ flags: [newFlags()], deadline: now() + timeoutMs });
    if (signal?.aborted) this.stop();
    else if (signal) {
      const stop = () => this.stop();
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
    if (!(Atomics.or(this[STATE].flags[0], 0, STOPPED) & STOPPED)) ringAll();
  }

  pause(): void {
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

  /** Lets go of the signal. */
  [Symbol.dispose](): void {
    this.forgetSignal?.();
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
    const rings = ringsOf(TOKEN_BELL);
    if (rings === this.runningAt) return 0;
    const { flags, deadline } = this[STATE];
    let all = 0;
    for (const own of flags) all |= Atomics.load(own, 0);
    // No timer could be trusted with a deadline: every thread that knows of it may be busy.
    if (deadline !== Infinity) return now() >= deadline ? STOPPED : all;
    if (all === 0) this.runningAt = rings;
    return all;
  }
}
registerShareable(Token, import.meta.url);

export function stopErrorOf(token: Token): StoppedError {
  const asked = token[STATE].flags.some((own) => Atomics.load(own, 0) & STOPPED);
  return new StoppedError(asked ? 'stop' : 'deadline');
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
  const { token = taskToken() } = options;
  return token ? token.child(options) : new Token(options);
}
