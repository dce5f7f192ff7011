// Why tokens were stopped. Other threads read a copy from a ring of slots in shared memory, since they may be too
// busy for a message. A token's flags hold the ticket for its slot.
import { platform } from '#threads-platform';
import { perThread } from './copies.js';
import { decodeThrown, encodeThrown, type Thrown } from './errors.js';

const SLOTS = 64;
const SLOT_BYTES = 8192;
const TICKETS = 2 ** 28;
// The last ticket given out, then each slot's ticket and length.
const INDEX_WORDS = 1 + 2 * SLOTS;

const buffer = () =>
  platform.commonBuffer('stillstack.threads.reasons.1', 4 * INDEX_WORDS + SLOTS * SLOT_BYTES);
// Threads share only the buffers that exist when they start.
buffer();

/** The reasons themselves, for the flags that were stopped on this thread. */
export const ownReasons = perThread('reasons', () => new WeakMap<Int32Array, unknown>());

/** One abort may stop thousands of tokens, and should take one slot. */
let last: { reason: unknown; ticket: number } | undefined;

function slotOf(ticket: number) {
  const slot = ticket % SLOTS;
  return {
    words: new Int32Array(buffer(), 4 * (1 + 2 * slot), 2),
    bytes: new Uint8Array(buffer(), 4 * INDEX_WORDS + slot * SLOT_BYTES, SLOT_BYTES),
  };
}

const isKept = (ticket: number) => Atomics.load(slotOf(ticket).words, 0) === ticket;

/** Gives a ticket, or 0 if the reason cannot be shared. That must not get in the way of the stop. */
export function shareReason(reason: unknown): number {
  if (!platform.hasSharedMemory) return 0;
  if (last && last.reason === reason && isKept(last.ticket)) return last.ticket;
  try {
    const encoded = platform.toBytes(encodeThrown(reason));
    const ticket = 1 + ((Atomics.add(new Int32Array(buffer(), 0, 1), 0, 1) >>> 0) % TICKETS);
    const { words, bytes } = slotOf(ticket);
    Atomics.store(words, 0, 0);
    bytes.set(encoded);
    words[1] = encoded.length;
    Atomics.store(words, 0, ticket);
    last = { reason, ticket };
    return ticket;
  } catch {
    return 0;
  }
}

/** Undefined once later reasons have taken its slot. */
export function sharedReason(ticket: number): unknown {
  if (ticket === 0 || !isKept(ticket)) return undefined;
  const { words, bytes } = slotOf(ticket);
  const copy = bytes.slice(0, words[1]);
  return isKept(ticket) ? decodeThrown(platform.fromBytes(copy) as Thrown) : undefined;
}
