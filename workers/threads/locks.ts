import { context } from './context.js';
import { PoisonedError, requireSharedMemory } from './errors.js';
import { isPoisoned, newLockWords, requireNotHeld, setPoisoned, type LockWords } from './lock-words.js';
import { hasReaders, stopReading, stopWriting, tryReading, tryWriting } from './lock-words.js';
import { registerShareable, revive, Shareable, STATE } from './packet.js';
import {
  briefly,
  patiently,
  waitFor,
  waitForAsync,
  type TimedWaitOptions,
  type WaitOptions,
} from './wait.js';

const MAX_READERS = 64;

export interface Guard extends Disposable {
  unlock(): void;
}

type LockState = LockWords & { reading?: boolean };

const tryTaking = (lock: LockState) => (lock.reading ? tryReading(lock) : tryWriting(lock)) || undefined;

function giveUp(lock: LockState, poison = false): void {
  if (lock.reading) return stopReading(lock);
  if (poison) setPoisoned(lock, true);
  stopWriting(lock);
}

function take(lock: LockState, options: TimedWaitOptions): boolean {
  requireNotHeld(lock);
  let taken;
  try {
    taken = waitFor(lock.bell, () => tryTaking(lock), options);
  } finally {
    if (!taken) giveUp(lock);
  }
  return taken === true;
}

function refuseIfPoisoned(lock: LockState): void {
  if (!isPoisoned(lock)) return;
  giveUp(lock);
  throw new PoisonedError('An earlier holder of this lock threw or died. Repair its data with recover()');
}

function guard(unlock: (poison: boolean) => void): Guard {
  const abandon = () => unlock(true);
  const release = () => void (context.leftovers.delete(abandon) && unlock(false));
  context.leftovers.add(abandon);
  return { unlock: release, [Symbol.dispose]: release };
}

/** Runs with the lock taken, and gives it up. */
function holding<Value>(lock: LockState, run: () => Value): Value {
  let failed = true;
  try {
    const value = run();
    if (value instanceof Promise) throw new TypeError('A lock cannot be held across an await');
    failed = false;
    return value;
  } finally {
    giveUp(lock, failed);
  }
}

/** Held by a thread. Taking it again on that thread throws a `DeadlockError`. */
export class Mutex extends Shareable<LockState> {
  constructor() {
    requireSharedMemory('A lock');
    super(newLockWords());
  }

  /** A holder threw inside `withLock`, ended its task without unlocking, or died. */
  get poisoned(): boolean {
    return isPoisoned(this[STATE]);
  }

  lock(options?: WaitOptions): Guard {
    return this.tryLock({ ...patiently(options), timeoutMs: Infinity })!;
  }

  tryLock(options?: TimedWaitOptions): Guard | undefined {
    const lock = this[STATE];
    if (!take(lock, briefly(options))) return undefined;
    refuseIfPoisoned(lock);
    return guard((poison) => giveUp(lock, poison));
  }

  withLock<Value>(run: () => Value, options?: WaitOptions): Value {
    take(this[STATE], patiently(options));
    refuseIfPoisoned(this[STATE]);
    return holding(this[STATE], run);
  }

  /** Waits without blocking. `run` is still synchronous. */
  async withLockAsync<Value>(run: () => Value, options?: WaitOptions): Promise<Value> {
    const lock = this[STATE];
    const attempt = () => {
      requireNotHeld(lock);
      // Other code runs on this thread between attempts, so they must leave no claim on the lock.
      if (!lock.reading && hasReaders(lock)) return undefined;
      if (!tryTaking(lock)) return void giveUp(lock);
      refuseIfPoisoned(lock);
      return { value: holding(lock, run) };
    };
    return (await waitForAsync(lock.bell, attempt, patiently(options)))!.value;
  }

  /** Runs `repair` with the lock held, poisoned or not, and then clears the poison. */
  recover(repair: () => void = () => {}, options?: WaitOptions): void {
    const lock = { ...this[STATE], reading: false };
    take(lock, patiently(options));
    holding(lock, () => {
      const result = repair();
      setPoisoned(lock, false);
      return result;
    });
  }
}
registerShareable(Mutex, 'Mutex');

/** Many readers or one writer. A waiting writer keeps new readers out. Only writers poison it. */
export class RwLock extends Shareable<LockWords> {
  constructor() {
    requireSharedMemory('A lock');
    super(newLockWords(MAX_READERS));
  }

  get read(): Omit<Mutex, 'recover'> {
    return revive(Mutex, { ...this[STATE], reading: true });
  }

  get write(): Mutex {
    return revive(Mutex, this[STATE]);
  }
}
registerShareable(RwLock, 'RwLock');

/** Takes several locks in an order that all threads agree on, so that two such calls cannot deadlock. */
export function lockAll(locks: Omit<Mutex, 'recover'>[], options?: WaitOptions): Guard {
  const ordered = locks.map((lock) => lock[STATE]).sort((a, b) => a.id - b.id);
  const taken: LockState[] = [];
  const unlock = (poison: boolean) => taken.reverse().forEach((lock) => giveUp(lock, poison));
  try {
    for (const lock of ordered) {
      take(lock, patiently(options));
      refuseIfPoisoned(lock);
      taken.push(lock);
    }
  } catch (error) {
    unlock(false);
    throw error;
  }
  return guard(unlock);
}
