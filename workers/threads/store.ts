import { entries, find, newByteTable, put, remove, type ByteTable } from './byte-table.js';
import { fromBytes, toBytes } from './bytes.js';
import { requireCount, requireSharedMemory } from './errors.js';
import { exclusively, newLockWords, type LockWords } from './lock-words.js';
import { registerShareable, Shareable, STATE } from './packet.js';
import { warnOfUnknown } from './warnings.js';

const DEFAULT_BYTES = 8 * 2 ** 20;

/** As UTF-16, which unlike UTF-8 keeps every string apart. */
function bytesOfKey(key: string): Uint8Array {
  if (typeof key !== 'string') throw new TypeError(`A store's keys are strings, not ${typeof key}s`);
  const units = new Uint16Array(key.length);
  for (let index = 0; index < key.length; index++) units[index] = key.charCodeAt(index);
  return new Uint8Array(units.buffer);
}

const keyOf = (bytes: Uint8Array) =>
  Array.from(new Uint16Array(bytes.slice().buffer), (unit) => String.fromCharCode(unit)).join('');

/** A map from strings to copies of values, shared by all threads. Each call takes effect whole or not at all. */
export class SharedStore<Value> extends Shareable<{ table: ByteTable; lock: LockWords }> {
  /** `bytes` is the room for keys and values together. */
  constructor(options: { bytes?: number } = {}) {
    const { bytes = DEFAULT_BYTES } = options;
    requireSharedMemory('A store');
    warnOfUnknown(options, ['bytes'], 'A store');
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
      [keyOf(key), fromBytes(new Uint8Array(value)) as Value] as const;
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
registerShareable(SharedStore, 'SharedStore');
