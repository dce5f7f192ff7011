// A thread can sleep on one address only, yet must wake for its lock or channel, for a stop, and for the
// death of a peer. So all threads sleep on a few process-wide words, the bells. Each lock or channel is
// given one of them, and a stop or a death rings them all. Waking for nothing is harmless.
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const KEY = 'stillstack.threads.parking.1';
const BELLS = 32;
/** A cache line for each bell: the number of rings, then the number of sleepers. */
const STRIDE = 16;
const THREAD_IDS = 2 ** 20;
const BELL_BYTES = BELLS * STRIDE * 4;
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

const buffer =
  (getEnvironmentData(KEY) as SharedArrayBuffer | undefined) ??
  new SharedArrayBuffer(BELL_BYTES + THREAD_IDS);
setEnvironmentData(KEY, buffer);

export const bells = new Int32Array(buffer, 0, BELLS * STRIDE);
const dead = new Uint8Array(buffer, BELL_BYTES);

/** Threads that this one has terminated, and when each can be taken for dead if this one is blocked. */
const dying = new Map<number, number>();
const DYING_MS = 250;

/** Rings only when a token changes or a thread dies. */
export const TOKEN_BELL = 0;

export const bellFor = (id: number) => (1 + (id % (BELLS - 1))) * STRIDE;

export const sharedWords = (count: number) => new Int32Array(new SharedArrayBuffer(4 * count));

/** Milliseconds on a monotonic clock that all threads share. */
export function now(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

export function ring(bell: number): void {
  Atomics.add(bells, bell, 1);
  if (Atomics.load(bells, bell + 1) > 0) Atomics.notify(bells, bell);
}

export function ringAll(): void {
  for (let bell = 0; bell < bells.length; bell += STRIDE) ring(bell);
}

/** Read this before testing a condition, and give it to `park`, so that no ring in between is missed. */
export const ringsOf = (bell: number) => Atomics.load(bells, bell);

export function park(bell: number, rings: number, until = Infinity): void {
  Atomics.add(bells, bell + 1, 1);
  Atomics.wait(bells, bell, rings, Math.min(until, ...dying.values()) - now());
  Atomics.sub(bells, bell + 1, 1);
  for (const [threadId, deadAt] of dying) if (now() >= deadAt) markDead(threadId);
}

/** Does not keep the event loop alive. */
export async function nextRing(bell: number, rings: number, until = Infinity): Promise<void> {
  Atomics.add(bells, bell + 1, 1);
  await Atomics.waitAsync(bells, bell, rings, until - now()).value;
  Atomics.sub(bells, bell + 1, 1);
}

export async function parkAsync(bell: number, rings: number, until = Infinity): Promise<void> {
  const keepAlive = setInterval(() => {}, LONGEST_TIMER_MS);
  await nextRing(bell, rings, until);
  clearInterval(keepAlive);
}

/** Blocks until `done`, whatever happens to any token. */
export function parkUntil(bell: number, done: () => boolean): void {
  for (let rings = ringsOf(bell); !done(); rings = ringsOf(bell)) park(bell, rings);
}

export const isDead = (threadId: number) => Atomics.load(dead, threadId % THREAD_IDS) === 1;

export function markAlive(threadId: number): void {
  Atomics.store(dead, threadId % THREAD_IDS, 0);
}

export function markDying(threadId: number): void {
  if (!isDead(threadId)) dying.set(threadId, now() + DYING_MS);
}

export function markDead(threadId: number): void {
  dying.delete(threadId);
  Atomics.store(dead, threadId % THREAD_IDS, 1);
  ringAll();
}
