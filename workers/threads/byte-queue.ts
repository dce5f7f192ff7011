import { sharedWords } from './parking.js';

const HEAD = 0;
const TAIL = 1;

/**
 * A ring of messages in a ring of bytes. One thread may push while another shifts. Each takes effect in its
 * last store, so a thread that dies midway changes nothing.
 */
export interface ByteQueue {
  ends: Int32Array;
  /** Where each message starts in `bytes`. The entry at the tail is where the next one will. */
  starts: Int32Array;
  bytes: Uint8Array;
}

export const newByteQueue = (messages: number, bytes: number): ByteQueue => ({
  ends: sharedWords(2),
  starts: sharedWords(messages + 1),
  bytes: new Uint8Array(new SharedArrayBuffer(bytes + 1)),
});

const distance = (from: number, to: number, length: number) => (to - from + length) % length;

export const isEmpty = ({ ends }: ByteQueue) => Atomics.load(ends, HEAD) === Atomics.load(ends, TAIL);

export function hasRoom({ ends, starts, bytes }: ByteQueue, size: number): boolean {
  const [head, tail] = [Atomics.load(ends, HEAD), Atomics.load(ends, TAIL)];
  const used = distance(starts[head]!, starts[tail]!, bytes.length);
  return (tail + 1) % starts.length !== head && used + size < bytes.length;
}

export function push({ ends, starts, bytes }: ByteQueue, message: Uint8Array): void {
  const tail = Atomics.load(ends, TAIL);
  const next = (tail + 1) % starts.length;
  const start = starts[tail]!;
  bytes.set(message.subarray(0, bytes.length - start), start);
  bytes.set(message.subarray(bytes.length - start));
  starts[next] = (start + message.length) % bytes.length;
  Atomics.store(ends, TAIL, next);
}

export function shift({ ends, starts, bytes }: ByteQueue): Uint8Array {
  const head = Atomics.load(ends, HEAD);
  const next = (head + 1) % starts.length;
  const start = starts[head]!;
  const message = new Uint8Array(distance(start, starts[next]!, bytes.length));
  const first = bytes.subarray(start, start + message.length);
  message.set(first);
  message.set(bytes.subarray(0, message.length - first.length), first.length);
  Atomics.store(ends, HEAD, next);
  return message;
}
