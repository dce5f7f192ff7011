// Acts on a stop from the event loop, for code that waits and so never checks its token.
import { perThread } from './copies.js';
import { backgroundTimer, nextRing, now, ringsOf, TOKEN_BELL } from './parking.js';
import type { Timer } from './platform/contract.js';

export interface Watcher {
  /** Acts if the token has stopped. */
  look(): void;
  forget(): void;
}

// Weak, or a token that never stops would be kept for ever.
const watchers = perThread('watchers', () => new Set<WeakRef<Watcher>>());
const collected = new FinalizationRegistry((forget: () => void) => forget());
let watching = false;

export function tellWatchers(): void {
  for (const watcher of watchers) watcher.deref()?.look();
}

async function watch(): Promise<void> {
  watching = true;
  for (let rings = ringsOf(TOKEN_BELL); watchers.size > 0;) {
    await nextRing(TOKEN_BELL, rings);
    rings = ringsOf(TOKEN_BELL);
    tellWatchers();
  }
  watching = false;
}

/** Returns the function that undoes it. Apart from `onStop`, so that its closures hold nothing of the watcher. */
function enlist(watcher: WeakRef<Watcher>, deadline: number): () => void {
  let timer: Timer | undefined;
  const awaitDeadline = () => {
    timer = backgroundTimer(deadline - now(), () => {
      watcher.deref()?.look();
      if (watchers.has(watcher)) awaitDeadline();
    });
  };
  if (deadline !== Infinity) awaitDeadline();
  watchers.add(watcher);
  if (!watching) void watch();
  return () => {
    watchers.delete(watcher);
    clearTimeout(timer);
  };
}

/** Calls `act` once when the token stops, as long as the caller holds on to the watcher. */
export function onStop(token: { stopped: boolean }, deadline: number, act: () => void): Watcher {
  const watcher: Watcher = {
    look() {
      if (!token.stopped || !watchers.has(reference)) return;
      watcher.forget();
      act();
    },
    forget: () => delist(),
  };
  const reference = new WeakRef(watcher);
  const delist = enlist(reference, deadline);
  collected.register(watcher, delist);
  watcher.look();
  return watcher;
}
