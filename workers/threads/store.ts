import { entries, find, newByteTable, put, remove, type ByteTable } from './byte-table.js';
import { fromBytes, toBytes } from './bytes.js';
import { requireCount } from './errors.js';
import { exclusively, newLockWords, type LockWords } from './lock-words.js';
import { registerShareable, Shareable, STATE } from './packet.js';

const DEFAULT_BYTES = 8 * 2 ** 20;
/** Unlike UTF-8, this keeps every string apart. */
const KEY_ENCODING = 'utf16le';

function bytesOfKey(key: string): Buffer {
  if (typeof key !== 'string') throw new TypeError(`A store's keys are strings, not ${typeof key}s`);
  return Buffer.from(key, KEY_ENCODING);
}

/** A map from strings to copies of values, shared by all threads. Each call takes effect whole or not at all. */
export class SharedStore<Value> extends Shareable<{ table: ByteTable; lock: LockWords }> {
  /** `bytes` is the room for keys and values together. */
  constructor({ bytes = DEFAULT_BYTES }: { bytes?: number } = {}) {
    requireCount('bytes', bytes, 1);
    super({ table: newByteTable(bytes), lock: newLockWords() });
  }

  get(key: string): Value | undefined {
    return this.locked((table) => this.read(table, key));
  }

  has(key: string): boolean {
    return this.locked((table) => find(table, bytesOfKey(key)) !== undefined);
  }

  set(key: string, value: Value): void {
    this.locked((table) => this.write(table, key, value));
  }

  /** Replaces a value with no other change in between, and returns the new one. */
  update(key: string, change: (value: Value | undefined) => Value): Value {
    return this.locked((table) => this.write(table, key, change(this.read(table, key))));
  }

  delete(key: string): boolean {
    return this.locked((table) => remove(table, bytesOfKey(key)));
  }

  /** A copy of the whole store at one moment, in no particular order. */
  snapshot(): Map<string, Value> {
    const decode = ([key, value]: [Uint8Array, Uint8Array]) =>
      [Buffer.from(key).toString(KEY_ENCODING), fromBytes(new Uint8Array(value)) as Value] as const;
    return this.locked((table) => new Map(Array.from(entries(table), decode)));
  }

  private locked<Result>(use: (table: ByteTable) => Result): Result {
    return exclusively(this[STATE].lock, () => use(this[STATE].table));
  }

  private read(table: ByteTable, key: string): Value | undefined {
    const bytes = find(table, bytesOfKey(key));
    return bytes && (fromBytes(bytes) as Value);
  }

  private write(table: ByteTable, key: string, value: Value): Value {
    if (put(table, bytesOfKey(key), toBytes(value))) return value;
    throw new RangeError(`The store has no room for "${key}": raise its bytes`);
  }
}
registerShareable(SharedStore, import.meta.url);
