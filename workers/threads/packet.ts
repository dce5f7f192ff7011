// Carries what a structured clone cannot: tokens, locks and the like, callbacks, and the wish to move a buffer.
import { identify, perThread } from './copies.js';
import { requireSharedMemory } from './errors.js';
import { ring } from './parking.js';

export const STATE = Symbol.for('stillstack.threads.state');
const ORIGIN = Symbol.for('stillstack.threads.origin');
const MOVED = Symbol.for('stillstack.threads.moved');
export const LEND = Symbol.for('stillstack.threads.lend');
export const ANSWERER = Symbol.for('stillstack.threads.answerer');
const MARK = '\0stillstack';

export interface Origin {
  name: string;
}
type Mark = { [MARK]: string; state: unknown } | { [MARK]: number; answers: boolean };
type Callback = ((...args: unknown[]) => unknown) & { [ANSWERER]?: Callback };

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

type ShareableClass<Handle> = { prototype: Handle } & Function;
const classes = perThread('classes', () => new Map<string, ShareableClass<Shareable<unknown>>>());

export function registerShareable(kind: ShareableClass<Shareable<unknown>>, name: string): void {
  identify(kind, name);
  kind.prototype[ORIGIN] = { name };
  classes.set(name, kind);
}

export function revive<Handle extends Shareable<unknown>>(
  kind: ShareableClass<Handle>,
  state: Handle[typeof STATE],
): Handle {
  const handle = Object.create(kind.prototype);
  handle[STATE] = state;
  return handle;
}

/** Node's or a browser's, without needing the types of either. */
interface AnyMessagePort {
  postMessage(message: never): void;
  start(): void;
}

/** Marks a buffer, a view's whole buffer or a port to be handed over instead of copied. The sender loses it. */
export function move<Data extends ArrayBuffer | ArrayBufferView | AnyMessagePort>(data: Data): Data {
  const buffer = ArrayBuffer.isView(data) ? data.buffer : data;
  if (!(buffer instanceof ArrayBuffer || buffer instanceof MessagePort))
    throw new TypeError('Only an unshared buffer or a MessagePort can be moved');
  return Object.defineProperty(data, MOVED, { value: buffer });
}

export interface Packet {
  value: unknown;
  transfer?: object[];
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
      const answerer = (item as Callback)[ANSWERER];
      return { [MARK]: task.callbacks.push(answerer ?? (item as Callback)) - 1, answers: !!answerer };
    }
    if (MOVED in item) packet.transfer = [...new Set(packet.transfer).add(item[MOVED] as object)];
    if (!(STATE in item)) return item;
    const handle = item as Shareable<unknown>;
    if (handle[ORIGIN].name === 'Token')
      requireSharedMemory(
        'Sending a token',
        'Give it as the `token` option of a task, and use currentToken() there. ',
      );
    (packet.origins ??= []).push(handle[ORIGIN]);
    return { [MARK]: handle[ORIGIN].name, state: task ? handle[LEND](task.leases) : handle[STATE] };
  });
  if (packet.origins) packet.value = marked;
  return packet;
}

/** The classes that this thread has to import before it can unpack. */
export const missingClasses = ({ origins = [] }: Packet) =>
  origins.map(({ name }) => name).filter((name) => !classes.has(name));

export function unpack(
  { value, origins }: Packet,
  callbackFor?: (index: number, answers: boolean) => Callback,
): unknown {
  if (!origins) return value;
  return rebuild(value, (item) => {
    if (!(MARK in item)) return item;
    const mark = item as Mark;
    if (!('state' in mark)) return callbackFor?.(mark[MARK], mark.answers);
    const kind = classes.get(mark[MARK]);
    if (!kind) throw new TypeError(`Import stillstack/threads on this thread to receive a ${mark[MARK]}`);
    return revive(kind, mark.state);
  });
}
