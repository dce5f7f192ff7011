import { context, lendPlace } from './context.js';
import { requireDuration } from './errors.js';
import { STATE } from './packet.js';
import { now, park, parkAsync, ringsOf } from './parking.js';
import { taskToken, type Token } from './token.js';
import { warnOfUnknown } from './warnings.js';

export interface WaitOptions {
  /** Ends the wait with a `StoppedError`. Inside a task, the default is that task's. */
  token?: Token;
}

export interface TimedWaitOptions extends WaitOptions {
  /** How long to wait before giving up. The default is not at all. */
  timeoutMs?: number;
}

function limitsOf({ token = taskToken(), timeoutMs = Infinity }: TimedWaitOptions) {
  requireDuration('The time to wait', timeoutMs);
  const until = timeoutMs === Infinity ? Infinity : now() + timeoutMs;
  return { token, until, wakeAt: Math.min(until, token?.[STATE].deadline ?? Infinity) };
}

/** What a task waits for may have to come from a child that is still queued. */
const lendToChildren = () => (context.recipients.size > 0 ? lendPlace() : undefined);

/** Makes an attempt now and after each ring, until one gives a value or the time is up. Obeys the token, if it may wait. */
export function waitFor<Value>(
  bell: number,
  attempt: () => Value | undefined,
  options: TimedWaitOptions = {},
): Value | undefined {
  if (options.timeoutMs === 0) return attempt();
  const { token, until, wakeAt } = limitsOf(options);
  for (;;) {
    const rings = ringsOf(bell);
    token?.check();
    const value = attempt();
    if (value !== undefined || now() >= until) return value;
    const takeBack = lendToChildren();
    park(bell, rings, wakeAt);
    takeBack?.();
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
    const takeBack = lendToChildren();
    await parkAsync(bell, rings, wakeAt);
    takeBack?.();
  }
}

/** For the calls named `try...`. */
export function briefly(options: TimedWaitOptions = {}): TimedWaitOptions {
  warnOfUnknown(options, ['token', 'timeoutMs'], 'A call that tries');
  return { token: options.token, timeoutMs: options.timeoutMs ?? 0 };
}

/** For the calls that have no way to say that they gave up. */
export function patiently(options: WaitOptions = {}): WaitOptions {
  warnOfUnknown(options, ['token'], 'A call that waits');
  return { token: options.token };
}
