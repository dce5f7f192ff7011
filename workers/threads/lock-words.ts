// A lock records which threads hold it, so that it can be taken back from one that has died.
import { platform } from '#threads-platform';
import { newId } from './context.js';
import { DeadlockError } from './errors.js';
import { bellFor, isDead, ring, sharedWords } from './parking.js';
import { waitFor } from './wait.js';

/** Positive while it writes, negative while it waits for readers to leave. */
const WRITER = 0;
const POISONED = 1;
const READERS = 2;
const NOBODY = 0;
const me = () => platform.threadId + 1;

export interface LockWords {
  id: number;
  bell: number;
  words: Int32Array;
}

export function newLockWords(maxReaders = 0): LockWords {
  const id = newId();
  return { id, bell: bellFor(id), words: sharedWords(READERS + maxReaders) };
}

const hasDied = (holder: number) => holder !== NOBODY && isDead(Math.abs(holder) - 1);

function placeOf(words: Int32Array, holder: number): number | undefined {
  for (let place = READERS; place < words.length; place++)
    if (Atomics.load(words, place) === holder) return place;
  return undefined;
}

export function requireNotHeld({ words }: LockWords): void {
  if (Math.abs(Atomics.load(words, WRITER)) !== me() && placeOf(words, me()) === undefined) return;
  throw new DeadlockError('This thread holds the lock already');
}

function clearDeadWriter({ words, bell }: LockWords): void {
  const writer = Atomics.load(words, WRITER);
  if (!hasDied(writer) || Atomics.compareExchange(words, WRITER, writer, me()) !== writer) return;
  if (writer > 0) Atomics.store(words, POISONED, 1);
  Atomics.store(words, WRITER, NOBODY);
  ring(bell);
}

export function isPoisoned(lock: LockWords): boolean {
  clearDeadWriter(lock);
  return Atomics.load(lock.words, POISONED) === 1;
}

export function setPoisoned({ words }: LockWords, poisoned: boolean): void {
  Atomics.store(words, POISONED, Number(poisoned));
}

export function hasReaders({ words }: LockWords): boolean {
  for (let place = READERS; place < words.length; place++) {
    const reader = Atomics.load(words, place);
    if (reader !== NOBODY && !hasDied(reader)) return true;
  }
  return false;
}

/** Failing may leave a claim that keeps new readers out. Try again, or withdraw it with `stopWriting`. */
export function tryWriting(lock: LockWords): boolean {
  clearDeadWriter(lock);
  const { words } = lock;
  const writer = Atomics.compareExchange(words, WRITER, NOBODY, -me());
  if ((writer !== NOBODY && writer !== -me()) || hasReaders(lock)) return false;
  Atomics.store(words, WRITER, me());
  return true;
}

export function stopWriting({ words, bell }: LockWords): void {
  if (Math.abs(Atomics.load(words, WRITER)) !== me()) return;
  Atomics.store(words, WRITER, NOBODY);
  ring(bell);
}

export function tryReading(lock: LockWords): boolean {
  clearDeadWriter(lock);
  const { words } = lock;
  if (Atomics.load(words, WRITER) !== NOBODY) return false;
  for (let place = READERS; place < words.length; place++) {
    const reader = Atomics.load(words, place);
    if (reader !== NOBODY && !hasDied(reader)) continue;
    if (Atomics.compareExchange(words, place, reader, me()) !== reader) continue;
    if (Atomics.load(words, WRITER) === NOBODY) return true;
    stopReading(lock);
    break;
  }
  return false;
}

export function stopReading({ words, bell }: LockWords): void {
  const place = placeOf(words, me());
  if (place === undefined) return;
  Atomics.store(words, place, NOBODY);
  ring(bell);
}

/** For a structure whose every change takes effect in one store, so that a death cannot spoil it. */
export function exclusively<Value>(lock: LockWords, run: () => Value): Value {
  requireNotHeld(lock);
  if (!tryWriting(lock)) waitFor(lock.bell, () => tryWriting(lock) || undefined);
  try {
    return run();
  } finally {
    stopWriting(lock);
  }
}
