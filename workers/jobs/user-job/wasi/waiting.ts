// A module's `sleep`. Node's own could not be stopped.
import { sleep } from '../../../threads/time.js';
import { type Calls, ERRNO, type GuestMemory } from './calls.js';

const SUBSCRIPTION = { bytes: 48, kind: 8, clock: 16, nanoseconds: 24, flags: 40 };
const EVENT = { bytes: 32, kind: 10 };
const CLOCK_KIND = 0;
const WALL_CLOCK = 0;
const IS_ABSOLUTE = 1;

/** Files and streams are always ready. */
function millisecondsUntil(subscription: Buffer): number {
  if (subscription[SUBSCRIPTION.kind] !== CLOCK_KIND) return 0;
  const time = Number(subscription.readBigUInt64LE(SUBSCRIPTION.nanoseconds)) / 1e6;
  if (!(subscription[SUBSCRIPTION.flags]! & IS_ABSOLUTE)) return time;
  const isWallClock = subscription.readUInt32LE(SUBSCRIPTION.clock) === WALL_CLOCK;
  return Math.max(0, time - (isWallClock ? Date.now() : Number(process.hrtime.bigint()) / 1e6));
}

export const waitingCalls = (memory: GuestMemory): Calls => ({
  poll_oneoff(list, events, count, eventCount) {
    if (count === 0) return ERRNO.invalid;
    const subscriptions = Array.from({ length: count }, (_, index) =>
      Buffer.from(memory.bytes(list + index * SUBSCRIPTION.bytes, SUBSCRIPTION.bytes)),
    );
    const waits = subscriptions.map(millisecondsUntil);
    const shortest = Math.min(...waits);
    sleep(shortest);
    const due = subscriptions.filter((_, index) => waits[index] === shortest);
    for (const [index, subscription] of due.entries()) {
      const event = memory.bytes(events + index * EVENT.bytes, EVENT.bytes).fill(0);
      // Both begin with a number of the module's own choice.
      subscription.copy(event, 0, 0, 8);
      event[EVENT.kind] = subscription[SUBSCRIPTION.kind]!;
    }
    memory.bytes(eventCount, 4).writeUInt32LE(due.length);
    return ERRNO.success;
  },
});
