import { closeSync, ftruncateSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OutputError } from '../../images/errors.js';
import type { ReadBytes, WriteBytes } from '../pyramid/levels.js';

/** Bytes are in shared memory, or in a range of a shelf's temporary file. */
export type Backing = SharedArrayBuffer | { descriptor: number; start: number };

/** Holds pixels that are given up together. It is plain data, so any thread can put more on it. */
export interface Shelf {
  /** The bytes that all shelves of the budget have in memory. */
  total: BigInt64Array;
  /** This shelf's bytes in memory, and the end of its file. */
  used: BigInt64Array;
  /** New pixels stay in memory while the total is within this many bytes. */
  room: number;
  /** The temporary file, or why there is none. */
  spill: number | string;
}

const [IN_MEMORY, IN_FILE] = [0, 1];

export const newCounts = (length: number) => new BigInt64Array(new SharedArrayBuffer(8 * length));
const addTo = (counts: BigInt64Array, index: number, bytes: number) =>
  Number(Atomics.add(counts, index, BigInt(bytes)));

/** The file has no name, so nothing is left behind however the process ends. Most stacks never need it. */
function openSpillFile(): number | string {
  const path = join(tmpdir(), `stillstack-${process.pid}-${Math.random().toString(36).slice(2)}.frames`);
  try {
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return descriptor;
  } catch (error) {
    return (error as Error).message;
  }
}

export const openShelf = (room: number, total = newCounts(1)): Shelf => ({
  total,
  used: newCounts(2),
  room,
  spill: room === Infinity ? 'it is kept in memory' : openSpillFile(),
});

/** Gives up all but `remaining`. No thread may be using what is given up, or putting more on the shelf. */
export function keepOnShelf(
  { total, used, spill }: Shelf,
  remaining: { backing: Backing; byteLength: number }[],
): void {
  let [inMemory, fileEnd] = [0, 0];
  for (const { backing, byteLength } of remaining) {
    if (backing instanceof SharedArrayBuffer) inMemory += byteLength;
    else fileEnd = Math.max(fileEnd, backing.start + byteLength);
  }
  addTo(total, 0, inMemory - Number(Atomics.exchange(used, IN_MEMORY, BigInt(inMemory))));
  Atomics.store(used, IN_FILE, BigInt(fileEnd));
  if (typeof spill === 'number') ftruncateSync(spill, fileEnd);
}

export function closeShelf(shelf: Shelf): void {
  keepOnShelf(shelf, []);
  if (typeof shelf.spill === 'number') closeSync(shelf.spill);
}

export function noRoom(cause: string): OutputError {
  return new OutputError(
    `The frames exceed the memory budget, and the rest cannot be kept in ${tmpdir()}: ${cause}. ` +
      `Raise the budget, or set ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} to a folder with room.`,
  );
}

export function reserve({ total, used, room, spill }: Shelf, bytes: number): Backing {
  if (addTo(total, 0, bytes) + bytes <= room) {
    addTo(used, IN_MEMORY, bytes);
    return new SharedArrayBuffer(bytes);
  }
  addTo(total, 0, -bytes);
  if (typeof spill === 'string') throw noRoom(spill);
  return { descriptor: spill, start: addTo(used, IN_FILE, bytes) };
}

export function readerOf({ backing }: { backing: Backing }): ReadBytes {
  if (backing instanceof SharedArrayBuffer)
    return (offset, target) => target.set(new Uint8Array(backing, offset, target.length));
  return (offset, target) => {
    const count = readSync(backing.descriptor, target, 0, target.length, backing.start + offset);
    if (count < target.length) throw new Error('A frame was unloaded while it was being read.');
  };
}

export function writerOf({ backing }: { backing: Backing }): WriteBytes {
  if (backing instanceof SharedArrayBuffer)
    return (offset, source) => new Uint8Array(backing).set(source, offset);
  return (offset, source) => {
    try {
      for (let done = 0; done < source.length;)
        done += writeSync(
          backing.descriptor,
          source,
          done,
          source.length - done,
          backing.start + offset + done,
        );
    } catch (error) {
      throw noRoom((error as Error).message);
    }
  };
}
