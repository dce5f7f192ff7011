import { BroadcastChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { context, newId } from './context.js';
import { pack, registerShareable, Shareable, STATE, unpack, type Packet } from './packet.js';
import { bellFor, ring } from './parking.js';
import { briefly, patiently, waitFor, type TimedWaitOptions, type WaitOptions } from './wait.js';

export interface Listening extends Disposable {
  close(): void;
}

/** Events for a thread that is too busy for its event loop. They are kept until it asks. */
export interface Subscription<Event> extends Listening {
  /** Blocks until there is an event. */
  receive(options?: WaitOptions): Event;
  tryReceive(options?: TimedWaitOptions): { value: Event } | undefined;
}

const open = (id: number) => new BroadcastChannel(`stillstack.threads.${id}`);

/** Calls `listener` from the event loop, and for whatever has arrived when `flush` is called. */
function listenTo<Event>(id: number, listener: (event: Event) => void) {
  const port = open(id);
  const hear = (packet: Packet) => listener(unpack(packet) as Event);
  port.onmessage = ({ data }) => hear(data);
  port.unref();
  let closed = false;
  const flush = () => {
    for (let received; !closed && (received = receiveMessageOnPort(port as unknown as MessagePort));)
      hear(received.message);
  };
  const abandon = () => {
    closed = true;
    context.leftovers.delete(abandon);
    port.close();
  };
  context.leftovers.add(abandon);
  return { flush, abandon };
}

/** Every listener, on any thread, gets a copy of each event emitted since it began, in each emitter's order. */
export class Broadcast<Event> extends Shareable<number> {
  constructor() {
    super(newId());
  }

  emit(event: Event): void {
    const port = open(this[STATE]);
    try {
      port.postMessage(pack(event));
    } finally {
      port.close();
    }
    ring(bellFor(this[STATE]));
  }

  /** Calls `listener` from this thread's event loop. Closing first passes on the events emitted so far. */
  listen(listener: (event: Event) => void): Listening {
    const { flush, abandon } = listenTo(this[STATE], listener);
    const close = () => {
      try {
        flush();
      } finally {
        abandon();
      }
    };
    return { close, [Symbol.dispose]: close };
  }

  subscribe(): Subscription<Event> {
    const kept: { value: Event }[] = [];
    const { flush, abandon } = listenTo<Event>(this[STATE], (value) => kept.push({ value }));
    const next = (options: TimedWaitOptions) =>
      waitFor(bellFor(this[STATE]), () => kept.shift() ?? (flush(), kept.shift()), options);
    return {
      receive: (options) => next(patiently(options))!.value,
      tryReceive: (options) => next(briefly(options)),
      close: abandon,
      [Symbol.dispose]: abandon,
    };
  }
}
registerShareable(Broadcast, import.meta.url);
