// A thread can sleep on one address only, yet must wake for its lock or channel, for a stop, and for the
// death of a peer. So all threads sleep on a few process-wide words, the bells. Each lock or channel is
// given one of them, and a stop or a death rings them all. Waking for nothing is harmless.
import { platform } from '#threads-platform';
import { perThread } from './copies.js';
import { requireSharedMemory } from './errors.js';
import type { Timer } from './platform/contract.js';

const KEY = 'stillstack.threads.parking.1';
const BELLS = 32;
/** A cache line for each bell: the number of rings, then the number of sleepers. */
const STRIDE = 16;
const THREAD_IDS = 2 ** 20;
const BELL_BYTES = BELLS * STRIDE * 4;
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** A page may not sleep, so it spins, and is frozen meanwhile. */
const MAX_SPIN_MS = 5000;
/** How often to look at a bell where there is no `Atomics.waitAsync`. */
const POLL_MS = 8;

export let bells: Int32Array;
let dead: Uint8Array;

/** A Web Worker is given the buffer only after its modules have loaded, and then calls this again. */
export function findBells(): void {
  const buffer = platform.commonBuffer(KEY, BELL_BYTES + THREAD_IDS);
  bells = new Int32Array(buffer, 0, BELLS * STRIDE);
  dead = new Uint8Array(buffer, BELL_BYTES);
}
findBells();

/** Those on this thread who wait without `Atomics.waitAsync`. */
const listeners = perThread('bell-listeners', () => new Set<() => void>());

/** Threads that this one has terminated, and when each can be taken for dead if this one is blocked. */
const dying = new Map<number, number>();

/** Rings only when a token changes or a thread dies. */
export const TOKEN_BELL = 0;

export const bellFor = (id: number) => (1 + (id % (BELLS - 1))) * STRIDE;

/** Without shared memory, each thread that is sent these has a copy. */
export const sharedWords = (count: number): Int32Array =>
  platform.hasSharedMemory ? new Int32Array(new SharedArrayBuffer(4 * count)) : new Int32Array(count);

export const { now } = platform;

/** Does not keep the process alive. Fires early if `ms` is too long for a timer. */
export const backgroundTimer = (ms: number, act: () => void) =>
  platform.keepAlive(setTimeout(act, Math.min(Math.max(ms, 1), LONGEST_TIMER_MS)), false);

export function ring(bell: number): void {
  Atomics.add(bells, bell, 1);
  if (Atomics.load(bells, bell + 1) > 0) Atomics.notify(bells, bell);
  if (listeners.size > 0) for (const listener of listeners) listener();
}

export function ringAll(): void {
  for (let bell = 0; bell < bells.length; bell += STRIDE) ring(bell);
}

/** Read this before testing a condition, and give it to `park`, so that no ring in between is missed. */
export const ringsOf = (bell: number) => Atomics.load(bells, bell);

function spin(bell: number, rings: number, until: number): void {
  requireSharedMemory('A call that blocks', 'Use its asynchronous form. ');
  for (const limit = now() + MAX_SPIN_MS; ringsOf(bell) === rings && now() < until;) {
    if (now() > limit)
      throw new Error('A page cannot block for long. Use the asynchronous form of this call');
  }
}

export function park(bell: number, rings: number, until = Infinity): void {
  const wakeAt = Math.min(until, ...dying.values());
  if (platform.canSleep) {
    Atomics.add(bells, bell + 1, 1);
    Atomics.wait(bells, bell, rings, wakeAt - now());
    Atomics.sub(bells, bell + 1, 1);
  } else spin(bell, rings, wakeAt);
  for (const [threadId, deadAt] of dying) if (now() >= deadAt) markDead(threadId);
}

function listenForRing(bell: number, rings: number, until: number): Promise<void> {
  const longest = platform.hasSharedMemory ? POLL_MS : Infinity;
  return new Promise((resolve) => {
    let timer: Timer | undefined;
    const look = () => {
      clearTimeout(timer);
      if (ringsOf(bell) !== rings || now() >= until) return (listeners.delete(look), resolve());
      timer = backgroundTimer(Math.min(until - now(), longest), look);
    };
    listeners.add(look);
    look();
  });
}

/** Does not keep the event loop alive. */
export async function nextRing(bell: number, rings: number, until = Infinity): Promise<void> {
  if (!platform.hasSharedMemory || !Atomics.waitAsync) return listenForRing(bell, rings, until);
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
  if (!isDead(threadId)) dying.set(threadId, now() + platform.dyingMs);
}

export function markDead(threadId: number): void {
  dying.delete(threadId);
  Atomics.store(dead, threadId % THREAD_IDS, 1);
  ringAll();
}
