import { hasRoom, isEmpty, newByteQueue, push, shift, type ByteQueue } from './byte-queue.js';
import { fromBytes, toBytes } from './bytes.js';
import { context } from './context.js';
import { DisconnectedError, requireCount, requireSharedMemory } from './errors.js';
import { newLockWords, stopWriting, tryWriting, type LockWords } from './lock-words.js';
import { LEND, registerShareable, release, Shareable, STATE, type Lease } from './packet.js';
import { sharedWords } from './parking.js';
import {
  briefly,
  patiently,
  waitFor,
  waitForAsync,
  type TimedWaitOptions,
  type WaitOptions,
} from './wait.js';
import { warnOfUnknown } from './warnings.js';

const DEFAULT_BYTES = 4 * 2 ** 20;

interface EndState {
  queue: ByteQueue;
  lock: LockWords;
  /** This end's place in the count of open ends of its kind. */
  lease: Lease;
  /** The count of open ends of the other kind. */
  peers: Int32Array;
}

/** The supervisor hears of it before it counts, as this thread may be terminated at any call. */
function newLease(counter: Int32Array, bell: number, forChild: boolean): Lease {
  const lease = { held: sharedWords(1), counter, bell };
  context.link?.send({ type: 'lease', lease, forChild });
  Atomics.store(lease.held, 0, 1);
  Atomics.add(counter, 0, 1);
  return lease;
}

class End extends Shareable<EndState> implements Disposable {
  /** Closes this handle only. The other end is disconnected once all of its kind are closed. */
  close(): void {
    release(this[STATE].lease);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  override [LEND](leases: Lease[]): EndState {
    this.requireOpen();
    const { counter, bell } = this[STATE].lease;
    const lease = newLease(counter, bell, true);
    leases.push(lease);
    return { ...this[STATE], lease };
  }

  protected requireOpen(): void {
    if (Atomics.load(this[STATE].lease.held, 0) === 0)
      throw new Error('This end of the channel has been closed');
  }

  protected get isAlone(): boolean {
    return Atomics.load(this[STATE].peers, 0) === 0;
  }

  /** Does `act` under the lock, if `isReady`. The test comes first, or waiting threads would ring for each other. */
  protected attempt<Value>(isReady: () => boolean, act: () => Value): Value | undefined {
    const { lock } = this[STATE];
    if (!isReady() || !tryWriting(lock)) return undefined;
    try {
      return isReady() ? act() : undefined;
    } finally {
      stopWriting(lock);
    }
  }

  /** Like `waitFor`, but a lock that another thread holds for a moment is no reason to give up. */
  protected waitBriefly<Value>(
    attempt: () => Value | undefined,
    isReady: () => boolean,
    options?: TimedWaitOptions,
  ) {
    const { bell } = this[STATE].lock;
    const value = waitFor(bell, attempt, briefly(options));
    if (value !== undefined || !isReady()) return value;
    return (
      waitFor(bell, () => attempt() ?? (isReady() ? undefined : null), { token: options?.token }) ?? undefined
    );
  }
}

/** Sending throws a `DisconnectedError` once no receiver is left. */
export class Sender<Value> extends End {
  declare private lastSend?: Promise<unknown>;

  /** Blocks while the channel is full. */
  send(value: Value, options?: WaitOptions): void {
    const message = this.encode(value);
    waitFor(this[STATE].lock.bell, () => this.put(message), patiently(options));
  }

  async sendAsync(value: Value, options?: WaitOptions): Promise<void> {
    const message = this.encode(value);
    const put = () => waitForAsync(this[STATE].lock.bell, () => this.put(message), patiently(options));
    // Sends that are not awaited one by one still keep their order.
    const sent = this.lastSend?.then(put, put) ?? put();
    this.lastSend = sent;
    await sent.finally(() => this.lastSend === sent && (this.lastSend = undefined));
  }

  /** False if the channel is full. */
  trySend(value: Value, options?: TimedWaitOptions): boolean {
    const message = this.encode(value);
    const fits = () => hasRoom(this[STATE].queue, message.length);
    return this.waitBriefly(() => this.put(message), fits, options) === true;
  }

  private encode(value: Value): Uint8Array {
    const message = toBytes(value);
    const most = this[STATE].queue.bytes.length - 1;
    if (message.length <= most) return message;
    throw new RangeError(
      `A message of ${message.length} bytes does not fit in a channel of ${most}: raise its bytes`,
    );
  }

  private put(message: Uint8Array): true | undefined {
    this.requireOpen();
    if (this.isAlone) throw new DisconnectedError('The channel has no receiver left');
    const { queue } = this[STATE];
    return this.attempt(
      () => hasRoom(queue, message.length),
      () => (push(queue, message), true as const),
    );
  }
}
registerShareable(Sender, 'Sender');

const DISCONNECTED = Symbol('disconnected');

/** Each message goes to one receiver. Once no sender or message is left, iteration ends and receiving throws. */
export class Receiver<Value> extends End implements Iterable<Value>, AsyncIterable<Value> {
  /** Blocks while the channel is empty. */
  receive(options?: WaitOptions): Value {
    return this.decode(waitFor(this[STATE].lock.bell, () => this.take(), patiently(options))!);
  }

  async receiveAsync(options?: WaitOptions): Promise<Value> {
    return this.decode((await waitForAsync(this[STATE].lock.bell, () => this.take(), patiently(options)))!);
  }

  /** Undefined if the channel is empty. */
  tryReceive(options?: TimedWaitOptions): { value: Value } | undefined {
    const message = this.waitBriefly(
      () => this.take(),
      () => !isEmpty(this[STATE].queue),
      options,
    );
    return message && { value: this.decode(message) };
  }

  *[Symbol.iterator](): Generator<Value, void> {
    for (let message; (message = waitFor(this[STATE].lock.bell, () => this.take())!) !== DISCONNECTED;) {
      yield this.decode(message);
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Value, void> {
    for (
      let message;
      (message = await waitForAsync(this[STATE].lock.bell, () => this.take())) !== DISCONNECTED;
    ) {
      yield this.decode(message!);
    }
  }

  private decode(message: Uint8Array | typeof DISCONNECTED): Value {
    if (message === DISCONNECTED) throw new DisconnectedError('The channel has no sender left');
    return fromBytes(message) as Value;
  }

  private take(): Uint8Array | typeof DISCONNECTED | undefined {
    this.requireOpen();
    const { queue } = this[STATE];
    // In this order, or the last message could slip in between the two tests.
    if (this.isAlone && isEmpty(queue)) return DISCONNECTED;
    return this.attempt(
      () => !isEmpty(queue),
      () => shift(queue),
    );
  }
}
registerShareable(Receiver, 'Receiver');

/**
 * A queue of at most `capacity` messages, of at most `bytes` together. Messages are copied. A task that is given
 * an end has a handle of its own, which closes when the task ends or dies.
 */
export function channel<Value>(
  capacity: number,
  options: { bytes?: number } = {},
): [Sender<Value>, Receiver<Value>] {
  const { bytes = DEFAULT_BYTES } = options;
  requireSharedMemory('A channel', 'Use callbacks, or move a MessagePort. ');
  warnOfUnknown(options, ['bytes'], 'A channel');
  requireCount('capacity', capacity, 1, 2 ** 24);
  requireCount('bytes', bytes, 1);
  const shared = { queue: newByteQueue(capacity, bytes), lock: newLockWords() };
  const [senders, receivers] = [sharedWords(1), sharedWords(1)];
  const end = (counter: Int32Array, peers: Int32Array): EndState => {
    const lease = newLease(counter, shared.lock.bell, false);
    return { ...shared, lease, peers };
  };
  return [new Sender(end(senders, receivers)), new Receiver(end(receivers, senders))];
}
