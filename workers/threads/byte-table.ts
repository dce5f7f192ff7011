// A hash table in shared memory. Records are appended and then linked in with one store. When its half of the
// memory is full, the live records are copied to the other half, which one store makes the current one. So a
// thread that dies midway changes nothing.
import { sharedWords } from './parking.js';

export interface ByteTable {
  current: Int32Array;
  halves: [Int32Array, Int32Array];
  buckets: number;
}

// A half: the number of words used, the buckets, then records. A record: these three words, its key, its value.
const USED = 0;
const BUCKETS = 1;
const NEXT = 0;
const KEY_BYTES = 1;
const VALUE_BYTES = 2;
const HEADER = 3;
const BYTES_PER_BUCKET = 256;

export function newByteTable(bytes: number): ByteTable {
  const buckets = Math.ceil(bytes / BYTES_PER_BUCKET);
  const half = () => sharedWords(BUCKETS + buckets + Math.ceil(bytes / 4));
  return { current: sharedWords(1), halves: [half(), half()], buckets };
}

const halfOf = ({ current, halves }: ByteTable) => halves[current[0]!]!;

const keyAt = (half: Int32Array, record: number) =>
  new Uint8Array(half.buffer, 4 * (record + HEADER), half[record + KEY_BYTES]);

const valueAt = (half: Int32Array, record: number) =>
  new Uint8Array(half.buffer, 4 * (record + HEADER) + half[record + KEY_BYTES]!, half[record + VALUE_BYTES]);

const areEqual = (a: Uint8Array, b: Uint8Array) =>
  a.length === b.length && a.every((byte, at) => byte === b[at]);

/** The word that points to the key's record, or the empty one at the end of its chain. */
function linkTo(half: Int32Array, buckets: number, key: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (const byte of key) hash = Math.imul(hash ^ byte, 0x01000193);
  let link = BUCKETS + ((hash >>> 8) % buckets);
  while (half[link] !== 0 && !areEqual(keyAt(half, half[link]!), key)) link = half[link]! + NEXT;
  return link;
}

function tryPut(half: Int32Array, buckets: number, key: Uint8Array, value: Uint8Array): boolean {
  const record = BUCKETS + buckets + half[USED]!;
  const words = HEADER + Math.ceil((key.length + value.length) / 4);
  if (record + words > half.length) return false;
  const link = linkTo(half, buckets, key);
  half[USED]! += words;
  half.set([half[link] ? half[half[link] + NEXT]! : 0, key.length, value.length], record);
  keyAt(half, record).set(key);
  valueAt(half, record).set(value);
  Atomics.store(half, link, record);
  return true;
}

/** The views are good only until the table next changes. */
export function* entries(table: ByteTable): Generator<[Uint8Array, Uint8Array]> {
  const half = halfOf(table);
  for (let bucket = BUCKETS; bucket < BUCKETS + table.buckets; bucket++) {
    for (let record = half[bucket]!; record !== 0; record = half[record + NEXT]!) {
      yield [keyAt(half, record), valueAt(half, record)];
    }
  }
}

export function find(table: ByteTable, key: Uint8Array): Uint8Array | undefined {
  const half = halfOf(table);
  const record = half[linkTo(half, table.buckets, key)];
  return record ? new Uint8Array(valueAt(half, record)) : undefined;
}

/** False, with nothing changed, if there is no room. */
export function put(table: ByteTable, key: Uint8Array, value: Uint8Array): boolean {
  const { current, halves, buckets } = table;
  if (tryPut(halfOf(table), buckets, key, value)) return true;
  const other = halves[1 - current[0]!]!.fill(0, 0, BUCKETS + buckets);
  for (const entry of entries(table)) if (!areEqual(entry[0], key)) tryPut(other, buckets, ...entry);
  if (!tryPut(other, buckets, key, value)) return false;
  Atomics.xor(current, 0, 1);
  return true;
}

export function remove(table: ByteTable, key: Uint8Array): boolean {
  const half = halfOf(table);
  const link = linkTo(half, table.buckets, key);
  const record = half[link];
  if (record) Atomics.store(half, link, half[record + NEXT]!);
  return record !== 0;
}
