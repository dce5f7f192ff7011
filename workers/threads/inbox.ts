// How a Web Worker reads its mail, blocked or not. The other half is outbox.ts.
import { platform } from '#threads-platform';
import { deliver } from './context.js';
import { sharedWords } from './parking.js';
import { Desk, Tray, type Letter, type Mail, type Request } from './protocol.js';

const TRAY_WORDS = 2 ** 14;

export class Inbox {
  readonly #tray = sharedWords(TRAY_WORDS);
  /** A callback may block, and then needs the mail that came with its own. */
  readonly #unread: Mail[] = [];
  /** The letters of the bundle on its way that have been collected already. */
  readonly #collected = new Set<number>();

  constructor(
    private readonly desk: Int32Array,
    private readonly send: (request: Request) => void,
  ) {}

  openBundle(letters: Letter[]): void {
    this.send({ type: 'bundle-read' });
    for (const { number, mail } of letters) if (!this.#collected.delete(number)) this.#unread.push(mail);
    this.#deliver();
  }

  /** With `catchUp`, the supervisor has also dealt with all that this thread has sent. */
  read(needed: number[], catchUp = false): void {
    if (catchUp || Atomics.load(this.desk, Desk.letters) > 0) {
      for (const bytes of platform.fromBytes(this.#collect(needed, this.#tray)) as Uint8Array[]) {
        const { number, mail, posted } = platform.fromBytes(bytes) as Letter;
        if (posted) this.#collected.add(number);
        this.#unread.push(mail);
      }
    }
    this.#deliver();
  }

  #collect(needed: number[], tray: Int32Array): Uint8Array {
    Atomics.store(tray, Tray.size, 0);
    this.send({ type: 'collect', needed, tray });
    // The notice for the last parcel may come late.
    while (Atomics.load(tray, Tray.size) === 0) Atomics.wait(tray, Tray.size, 0);
    const size = Atomics.load(tray, Tray.size);
    const room = new Uint8Array(tray.buffer, 4 * Tray.bytes);
    if (size <= room.length) return room.slice(0, size);
    return this.#collect(needed, sharedWords(Tray.bytes + Math.ceil(size / 4)));
  }

  #deliver(): void {
    for (let mail; (mail = this.#unread.shift());) deliver(mail);
  }
}
