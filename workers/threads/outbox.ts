// A blocked Web Worker can take no message. So the supervisor keeps each letter until the thread has read it, and a
// thread that is blocked collects its letters as bytes in shared memory. The other half is inbox.ts.
import { platform } from '#threads-platform';
import { encodeThrown } from './errors.js';
import { Desk, Tray, transferOf, type Letter, type Mail, type Order } from './protocol.js';

function undeliverable({ type, id }: Mail, cause: unknown): Mail {
  const message =
    'In a browser, a blocked thread can receive only plain data, not shared memory, tokens or ports. Await it instead';
  const thrown = encodeThrown(new TypeError(message, { cause }));
  if (type === 'ended') return { type, id, ending: { thrown } };
  return { type: type === 'loop-failed' ? type : 'undeliverable', id, thrown };
}

export class Outbox {
  #letters: Letter[] = [];
  #lastNumber = 0;
  /** The number of the last letter in the bundle that is on its way. One at a time, or they would pile up. */
  #postedUpTo?: number;
  /** Collected, but too large for the tray that the thread brought. */
  #parcel?: Uint8Array;

  constructor(
    private readonly desk: Int32Array,
    private readonly post: (order: Order, transfer: object[]) => void,
  ) {}

  add(given: Mail): void {
    const mail = structuredClone(given, { transfer: transferOf(given) as ArrayBuffer[] });
    this.#letters.push({ number: ++this.#lastNumber, mail });
    this.#update();
  }

  bundleRead(): void {
    this.#letters = this.#letters.filter(({ number }) => number > this.#postedUpTo!);
    this.#postedUpTo = undefined;
    this.#update();
  }

  collect(needed: number[], tray: Int32Array): void {
    const parcel = this.#parcel ?? this.#wrap(needed);
    const room = new Uint8Array(tray.buffer, 4 * Tray.bytes);
    this.#parcel = parcel.length > room.length ? parcel : undefined;
    if (!this.#parcel) room.set(parcel);
    this.#update();
    Atomics.store(tray, Tray.size, parcel.length);
    Atomics.notify(tray, Tray.size);
  }

  /** What bytes cannot carry stays for the event loop, with all that follows it, unless it is needed now. */
  #wrap(needed: number[]): Uint8Array {
    const wrapped: Uint8Array[] = [];
    const held = new Set<number>();
    this.#letters = this.#letters.filter(({ number, mail }) => {
      if (held.has(mail.id)) return true;
      const posted = number <= (this.#postedUpTo ?? 0);
      const wrap = (mail: Mail) => wrapped.push(platform.toBytes({ number, mail, posted } satisfies Letter));
      try {
        wrap(mail);
      } catch (cause) {
        if (needed.includes(mail.id)) wrap(undeliverable(mail, cause));
        else held.add(mail.id);
      }
      return held.has(mail.id);
    });
    return platform.toBytes(wrapped);
  }

  #update(): void {
    const letters = this.#letters;
    Atomics.store(this.desk, Desk.letters, letters.length);
    if (this.#postedUpTo !== undefined || letters.length === 0) return;
    this.#postedUpTo = this.#lastNumber;
    // Buffers are copied, because the thread may yet have to collect them.
    const ports = letters
      .flatMap(({ mail }) => transferOf(mail) ?? [])
      .filter((it) => it instanceof MessagePort);
    this.post({ type: 'bundle', letters }, ports);
  }
}
