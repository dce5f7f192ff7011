// Carries what a structured clone cannot: tokens, locks and the like, callbacks, and the wish to move a buffer.
import { ring } from './parking.js';

export const STATE = Symbol.for('stillstack.threads.state');
const ORIGIN = Symbol.for('stillstack.threads.origin');
const MOVED = Symbol.for('stillstack.threads.moved');
export const LEND = Symbol.for('stillstack.threads.lend');
const MARK = '\0stillstack';

export interface Origin {
  name: string;
  /** In this folder. */
  file: string;
}
type Mark = { [MARK]: string; state: unknown } | { [MARK]: number };
type Callback = (...args: unknown[]) => void;

/** One count in a shared counter, which is given back exactly once, even if its holder dies. */
export interface Lease {
  held: Int32Array;
  counter: Int32Array;
  bell: number;
}

export function release({ held, counter, bell }: Lease): void {
  if (Atomics.exchange(held, 0, 0) === 1) Atomics.sub(counter, 0, 1);
  ring(bell);
}

/** A handle on shared memory. It is rebuilt from its state alone on other threads, without its constructor. */
export class Shareable<State> {
  readonly [STATE]: State;
  declare [ORIGIN]: Origin;

  constructor(state: State) {
    this[STATE] = state;
  }

  /** The state for a task's own handle. */
  [LEND](_leases: Lease[]): State {
    return this[STATE];
  }
}

type ShareableClass<Handle> = { name: string; prototype: Handle } & Function;
const classes = new Map<string, ShareableClass<Shareable<unknown>>>();

export function registerShareable(kind: ShareableClass<Shareable<unknown>>, url: string): void {
  kind.prototype[ORIGIN] = { name: kind.name, file: url.slice(url.lastIndexOf('/') + 1) };
  classes.set(kind.name, kind);
}

export function revive<Handle extends Shareable<unknown>>(
  kind: ShareableClass<Handle>,
  state: Handle[typeof STATE],
): Handle {
  const handle = Object.create(kind.prototype);
  handle[STATE] = state;
  return handle;
}

/** Marks a buffer, or a view's whole buffer, to be handed over instead of copied. The sender's becomes empty. */
export function move<Data extends ArrayBuffer | ArrayBufferView>(data: Data): Data {
  const buffer = ArrayBuffer.isView(data) ? data.buffer : data;
  if (!(buffer instanceof ArrayBuffer)) throw new TypeError('Only an unshared buffer can be moved');
  return Object.defineProperty(data, MOVED, { value: buffer });
}

export interface Packet {
  value: unknown;
  transfer?: ArrayBuffer[];
  /** Present if `value` holds marks: the classes that are needed to unpack them. */
  origins?: Origin[];
}

const isPrimitive = (value: unknown) =>
  value === null || (typeof value !== 'object' && typeof value !== 'function');
const isRecord = (value: object) => [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** Copies arrays, plain objects, maps and sets, with `swap` deciding on each thing in them first. */
function rebuild(root: unknown, swap: (value: object) => unknown): unknown {
  const copies = new Map<object, unknown>();
  const keep = <Copy>(value: object, copy: Copy) => (copies.set(value, copy), copy);
  const visit = (given: unknown): unknown => {
    if (isPrimitive(given)) return given;
    const value = given as object;
    if (copies.has(value)) return copies.get(value);
    const swapped = swap(value);
    if (swapped !== value) return keep(value, swapped);
    if (Array.isArray(value)) {
      const copy = keep(value, value.slice());
      value.forEach((item, index) => (copy[index] = visit(item)));
      return copy;
    }
    if (value instanceof Map) {
      const copy = keep(value, new Map());
      for (const [key, item] of value) copy.set(visit(key), visit(item));
      return copy;
    }
    if (value instanceof Set) {
      const copy = keep(value, new Set());
      for (const item of value) copy.add(visit(item));
      return copy;
    }
    if (!isRecord(value)) return value;
    const copy: Record<string, unknown> = keep(value, { ...value });
    for (const key of Object.keys(copy)) copy[key] = visit(copy[key]);
    return copy;
  };
  return visit(root);
}

/** A task's arguments are packed with `task`, which collects its callbacks and leases. */
export function pack(value: unknown, task?: { callbacks: Callback[]; leases: Lease[] }): Packet {
  if (isPrimitive(value) || (Array.isArray(value) && value.every(isPrimitive))) return { value };
  const packet: Packet = { value };
  const marked = rebuild(value, (item) => {
    if (typeof item === 'function' && task) {
      packet.origins ??= [];
      return { [MARK]: task.callbacks.push(item as Callback) - 1 };
    }
    if (MOVED in item) packet.transfer = [...new Set(packet.transfer).add(item[MOVED] as ArrayBuffer)];
    if (!(STATE in item)) return item;
    const handle = item as Shareable<unknown>;
    (packet.origins ??= []).push(handle[ORIGIN]);
    return { [MARK]: handle[ORIGIN].name, state: task ? handle[LEND](task.leases) : handle[STATE] };
  });
  if (packet.origins) packet.value = marked;
  return packet;
}

/** The modules that this thread has to import before it can unpack. */
export const missingModules = ({ origins = [] }: Packet) =>
  origins.filter(({ name }) => !classes.has(name)).map(({ file }) => new URL(file, import.meta.url).href);

export function unpack({ value, origins }: Packet, callbackFor?: (index: number) => Callback): unknown {
  if (!origins) return value;
  return rebuild(value, (item) => {
    if (!(MARK in item)) return item;
    const mark = item as Mark;
    if (!('state' in mark)) return callbackFor?.(mark[MARK]);
    const kind = classes.get(mark[MARK]);
    if (!kind) throw new TypeError(`Import stillstack/threads on this thread to receive a ${mark[MARK]}`);
    return revive(kind, mark.state);
  });
}
