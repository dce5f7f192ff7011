import { context, newId } from './context.js';
import { requireSharedMemory } from './errors.js';
import { pack, registerShareable, Shareable, STATE, unpack } from './packet.js';
import { publish, tuneIn } from './topics.js';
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

/** Calls `listener` from the event loop, and for whatever has arrived when `flush` is called. */
function listenTo<Event>(id: number, listener: (event: Event) => void) {
  const { bell, flush, close } = tuneIn(id, (packet) => listener(unpack(packet) as Event));
  const abandon = () => {
    context.leftovers.delete(abandon);
    close();
  };
  context.leftovers.add(abandon);
  return { bell, flush, abandon };
}

/** Every listener, on any thread, gets a copy of each event emitted since it began, in each emitter's order. */
export class Broadcast<Event> extends Shareable<number> {
  constructor() {
    super(newId());
  }

  emit(event: Event): void {
    publish(this[STATE], pack(event));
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
    requireSharedMemory('A subscription', 'Use listen(). ');
    const kept: { value: Event }[] = [];
    const { bell, flush, abandon } = listenTo<Event>(this[STATE], (value) => kept.push({ value }));
    const next = (options: TimedWaitOptions) =>
      waitFor(bell, () => kept.shift() ?? (flush(), kept.shift()), options);
    return {
      receive: (options) => next(patiently(options))!.value,
      tryReceive: (options) => next(briefly(options)),
      close: abandon,
      [Symbol.dispose]: abandon,
    };
  }
}
registerShareable(Broadcast, 'Broadcast');
