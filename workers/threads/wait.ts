import { requireDuration } from './errors.js';
import { STATE } from './packet.js';
import { now, park, parkAsync, ringsOf } from './parking.js';
import { taskToken, type Token } from './token.js';

export interface WaitOptions {
  /** Ends the wait with a `StoppedError`. Inside a task, the default is that task's. */
  token?: Token;
}

export interface TimedWaitOptions extends WaitOptions {
  timeoutMs?: number;
}

function limitsOf({ token = taskToken(), timeoutMs = Infinity }: TimedWaitOptions) {
  requireDuration('The time to wait', timeoutMs);
  const until = timeoutMs === Infinity ? Infinity : now() + timeoutMs;
  return { token, until, wakeAt: Math.min(until, token?.[STATE].deadline ?? Infinity) };
}

/** Makes an attempt now and after each ring, until one gives a value or the time is up. Obeys the token. */
export function waitFor<Value>(
  bell: number,
  attempt: () => Value | undefined,
  options: TimedWaitOptions = {},
): Value | undefined {
  const { token, until, wakeAt } = limitsOf(options);
  for (;;) {
    const rings = ringsOf(bell);
    token?.check();
    const value = attempt();
    if (value !== undefined || now() >= until) return value;
    park(bell, rings, wakeAt);
  }
}

export async function waitForAsync<Value>(
  bell: number,
  attempt: () => Value | undefined,
  options: TimedWaitOptions = {},
): Promise<Value | undefined> {
  const { token, until, wakeAt } = limitsOf(options);
  for (;;) {
    const rings = ringsOf(bell);
    if (token?.stopped || token?.paused) await token.checkAsync();
    const value = attempt();
    if (value !== undefined || now() >= until) return value;
    await parkAsync(bell, rings, wakeAt);
  }
}
