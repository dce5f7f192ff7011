import { now } from './parking.js';

/** Sleeping and being woken takes about this long, so a shorter wait is better spent spinning. */
const SPIN_MS = 0.08;
const MOST_SKIPS = 64;

/**
 * Makes a function that spins briefly until `done`. After each failure it skips more of its turns: on a busy
 * machine, the thread that it waits for may need this very core.
 */
export function spinner(): (done: () => boolean) => boolean {
  let penalty = 0;
  let skips = 0;
  return (done) => {
    if (done()) return true;
    if (skips-- > 0) return false;
    for (const until = now() + SPIN_MS; now() < until;) {
      if (!done()) continue;
      penalty = 0;
      return true;
    }
    skips = penalty;
    penalty = Math.min(2 * penalty + 1, MOST_SKIPS);
    return false;
  };
}
