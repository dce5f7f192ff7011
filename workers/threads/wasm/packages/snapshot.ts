// Saves the memories, tables and mutable globals of some instances, and puts them back.
import type { Hooked } from '../hooked.js';

type Restore = () => void;
/** Saves one thing as it is now. */
type Save = () => Restore;

const PAGE_BYTES = 65536;
/** A memory can be longer than the longest typed array. */
const PART_BYTES = 2 ** 26;

function partsOf({ buffer }: WebAssembly.Memory, from = 0): Uint8Array[] {
  const parts = [];
  for (let start = from; start < buffer.byteLength; start += PART_BYTES) {
    parts.push(new Uint8Array(buffer, start, Math.min(PART_BYTES, buffer.byteLength - start)));
  }
  return parts;
}

function memorySaver(memory: WebAssembly.Memory): Save {
  // Fresh pages cost more than the copy itself, so the last copy is used again until it is collected.
  let last: WeakRef<Uint8Array[]> | undefined;
  return () => {
    const { byteLength } = memory.buffer;
    const copies = last?.deref() ?? [];
    last = new WeakRef(copies);
    for (const [index, part] of partsOf(memory).entries()) {
      if (copies[index]?.length === part.length) copies[index].set(part);
      else copies[index] = part.slice();
    }
    return () => {
      const parts = partsOf(memory);
      for (const [index, copy] of copies.entries()) parts[index]!.set(copy);
      for (const grown of partsOf(memory, byteLength)) grown.fill(0);
    };
  };
}

/** Slots that were added stay filled: glue that adds a function remembers where it is. */
function tableSaver(table: WebAssembly.Table): Save {
  return () => {
    // A 64-bit table counts in BigInt.
    const toIndex = (typeof table.length === 'bigint' ? BigInt : Number) as NumberConstructor;
    const entries = Array.from({ length: Number(table.length) }, (_, slot) => table.get(toIndex(slot)));
    return () => {
      for (const [slot, entry] of entries.entries()) {
        if (!Object.is(table.get(toIndex(slot)), entry)) table.set(toIndex(slot), entry);
      }
    };
  };
}

/** What the module has grown is hidden from it again. What JavaScript has grown, JavaScript still knows of. */
function growthSavers(instance: Hooked, kind: 'memory' | 'table'): Save[] {
  return instance.all<WebAssembly.Global>(`${kind}-spare`).map(([index, spare]) => {
    const end = instance.get<WebAssembly.Global>(`${kind}-end`, index)!;
    const grown = instance.get<WebAssembly.Memory | WebAssembly.Table>(kind, index)!;
    const size = () => ('buffer' in grown ? grown.buffer.byteLength / PAGE_BYTES : Number(grown.length));
    const grewItLast = () => Number(end.value) === size();
    const toValue = typeof spare.value === 'bigint' ? BigInt : Number;
    return () => {
      const seen = size() - (grewItLast() ? Number(spare.value) : 0);
      return () => void (spare.value = toValue(grewItLast() ? size() - seen : 0));
    };
  });
}

function globalSavers(instance: Hooked): Save[] {
  const plain = instance.all<WebAssembly.Global>('global').map(([, global]) => () => {
    const { value } = global;
    return () => void (global.value = value);
  });
  const vectors = instance.all<() => bigint[]>('get-vector').map(([index, get]) => () => {
    const halves = get();
    return () => instance.get<Function>('set-vector', index)!(...halves);
  });
  return [...plain, ...vectors];
}

/** Gives a function that takes a snapshot. Only the latest snapshot can be put back. */
export function snapshotsOf(instances: Hooked[]): Save {
  const distinct = <Item>(kind: 'memory' | 'table') => [
    ...new Set(instances.flatMap((instance) => instance.all<Item>(kind).map(([, item]) => item))),
  ];
  const savers = [
    ...distinct<WebAssembly.Memory>('memory').map(memorySaver),
    ...distinct<WebAssembly.Table>('table').map(tableSaver),
    ...instances.flatMap((instance) => [
      ...globalSavers(instance),
      ...growthSavers(instance, 'memory'),
      ...growthSavers(instance, 'table'),
    ]),
  ];
  return () => {
    const restores = savers.map((save) => save());
    return () => restores.forEach((restore) => restore());
  };
}
