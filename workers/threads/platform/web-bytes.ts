// A structured clone as bytes, which browsers do not offer: the length of a JSON text, the text, then the buffers.
// In the text, what JSON cannot say is an array that begins with its kind.

type Encoded = string | number | boolean | null | Encoded[];
type Maker = new (...parts: unknown[]) => object;

const LENGTH_BYTES = 4;
const ERRORS = ['Error', 'EvalError', 'RangeError', 'ReferenceError', 'SyntaxError', 'TypeError', 'URIError'];

const kindOf = (value: unknown) => Object.prototype.toString.call(value).slice('[object '.length, -1);
const classNamed = (name: string) => (globalThis as unknown as Record<string, Maker>)[name]!;

export function toBytes(root: unknown): Uint8Array {
  const buffers: Uint8Array[] = [];
  const seen = new Map<object, number>();
  let bufferBytes = 0;

  function partsOf(kind: string, value: object): unknown[] {
    if (kind === 'Object') return Object.entries(value).flat();
    if (Array.isArray(value)) return [value.length, ...Object.entries(value).flat()];
    if (value instanceof Map) return [...value].flat();
    if (value instanceof Set) return [...value];
    if (value instanceof RegExp) return [value.source, value.flags];
    if (['Date', 'Number', 'String', 'Boolean', 'BigInt'].includes(kind)) return [value.valueOf()];
    if (value instanceof Error && kind === 'Error')
      return [value.name, value.message, value.stack, ...('cause' in value ? [value.cause] : [])];
    if (ArrayBuffer.isView(value))
      return [value.buffer, value.byteOffset, 'length' in value ? value.length : value.byteLength];
    if (!(value instanceof ArrayBuffer))
      throw new DOMException(`A ${kind} could not be cloned into shared memory`, 'DataCloneError');
    buffers.push(new Uint8Array(value));
    return [bufferBytes, (bufferBytes += value.byteLength)];
  }

  function encode(value: unknown): Encoded {
    if (value === undefined) return ['undefined'];
    if (typeof value === 'bigint') return ['bigint', String(value)];
    if (Object.is(value, -0)) return ['number', '-0'];
    if (typeof value === 'number' && !Number.isFinite(value)) return ['number', String(value)];
    if (typeof value !== 'object' || value === null) return value as Encoded;
    if (seen.has(value)) return ['seen', seen.get(value)!];
    seen.set(value, seen.size);
    if (Array.isArray(value) && isPlainList(value)) return ['', ...value.map(encode)];
    const kind = kindOf(value);
    return [kind, ...partsOf(kind, value).map(encode)];
  }

  // Cloning first leaves it to the browser what is refused, and what becomes of getters and classes.
  const text = new TextEncoder().encode(JSON.stringify(encode(structuredClone(root))));
  const bytes = new Uint8Array(LENGTH_BYTES + text.length + bufferBytes);
  new DataView(bytes.buffer).setUint32(0, text.length);
  let offset = LENGTH_BYTES;
  for (const part of [text, ...buffers]) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

/** With no hole, and no key but its indices. */
function isPlainList(list: unknown[]): boolean {
  const keys = Object.keys(list);
  return keys.length === list.length && (list.length === 0 || keys.at(-1) === String(list.length - 1));
}

/** `bytes` must not be shared. */
export function fromBytes(bytes: Uint8Array): unknown {
  const textEnd = LENGTH_BYTES + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
  const seen: unknown[] = [];

  function eachPair(parts: Encoded[], use: (key: unknown, value: unknown) => void): void {
    for (let at = 0; at < parts.length; at += 2) use(decode(parts[at]!), decode(parts[at + 1]!));
  }

  /** What can hold itself is known by its number before its contents are read. */
  function decodeObject(kind: string, parts: Encoded[]): unknown {
    const number = seen.push(undefined) - 1;
    const keep = <Made>(made: Made) => (seen[number] = made);
    if (kind === '') {
      const list = keep<unknown[]>([]);
      for (const part of parts) list.push(decode(part));
    } else if (kind === 'Object' || kind === 'Array') {
      const record = keep(kind === 'Array' ? Object.assign([], { length: parts.shift() }) : {});
      // Assigning would make a key named __proto__ the prototype.
      const open = { enumerable: true, writable: true, configurable: true };
      eachPair(parts, (key, value) => Object.defineProperty(record, key as string, { ...open, value }));
    } else if (kind === 'Map') {
      const map = keep(new Map());
      eachPair(parts, (key, value) => map.set(key, value));
    } else if (kind === 'Set') {
      const set = keep(new Set());
      for (const part of parts) set.add(decode(part));
    } else if (kind === 'Error') {
      const [name, message, stack] = parts.splice(0, 3).map(decode) as string[];
      const error = keep(new (classNamed(ERRORS.includes(name!) ? name! : 'Error'))(message));
      const hidden = { writable: true, configurable: true };
      Object.defineProperty(error, 'stack', { ...hidden, value: stack });
      if (parts.length > 0) Object.defineProperty(error, 'cause', { ...hidden, value: decode(parts[0]!) });
    } else if (kind === 'ArrayBuffer') {
      const [start, end] = parts as [number, number];
      keep(bytes.slice(textEnd + start, textEnd + end).buffer);
    } else if (kind === 'BigInt') keep(Object(decode(parts[0]!)));
    else keep(new (classNamed(kind))(...parts.map(decode)));
    return seen[number];
  }

  function decode(encoded: Encoded): unknown {
    if (!Array.isArray(encoded)) return encoded;
    const [kind, ...parts] = encoded as [string, ...Encoded[]];
    if (kind === 'undefined') return undefined;
    if (kind === 'bigint') return BigInt(parts[0] as string);
    if (kind === 'number') return Number(parts[0]);
    return kind === 'seen' ? seen[parts[0] as number] : decodeObject(kind, parts);
  }

  return decode(JSON.parse(new TextDecoder().decode(bytes.subarray(LENGTH_BYTES, textEnd))));
}
