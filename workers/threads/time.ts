import { platform } from '#threads-platform';
import { now, TOKEN_BELL } from './parking.js';
import { currentToken, PAUSED_MS } from './token.js';
import { patiently, waitFor, waitForAsync, type WaitOptions } from './wait.js';
import { requireDuration } from './errors.js';

const never = () => undefined;

/** Blocks for this long, or until the token stops. */
export function sleep(ms: number, options?: WaitOptions): void {
  const { token = currentToken() } = patiently(options);
  requireDuration('The time to sleep', ms);
  token.check();
  waitFor(TOKEN_BELL, never, { token, timeoutMs: ms });
}

export async function sleepAsync(ms: number, options?: WaitOptions): Promise<void> {
  requireDuration('The time to sleep', ms);
  await waitForAsync(TOKEN_BELL, never, { ...patiently(options), timeoutMs: ms });
}

/**
 * Counts 0, 1, 2... for `for` (blocking) or `for await`. Tick n is due n periods after the first, so the ticks
 * after a late one come at once until they have caught up. Time spent paused does not count.
 */
export function fixedRate(periodMs: number, options?: WaitOptions): Iterable<number> & AsyncIterable<number> {
  const { token = currentToken() } = patiently(options);
  requireDuration('The period', periodMs);
  const clock = () => now() - (token[PAUSED_MS] ?? 0);
  return {
    *[Symbol.iterator]() {
      for (let tick = 0, start = clock(); ; tick++) {
        const left = () => Math.max(0, start + tick * periodMs - clock());
        do sleep(left(), { token });
        while (left() > 0);
        yield tick;
      }
    },
    async *[Symbol.asyncIterator]() {
      for (let tick = 0, start = clock(); ; tick++) {
        const left = () => Math.max(0, start + tick * periodMs - clock());
        // Without this, a loop that has fallen behind would starve its event loop.
        await platform.nextTurn();
        do await sleepAsync(left(), { token });
        while (left() > 0);
        yield tick;
      }
    },
  };
}
