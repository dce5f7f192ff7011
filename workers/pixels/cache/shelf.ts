import { closeSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import type { WriteBytes } from '../pyramid/levels.js';
import { OutputError } from '../../images/errors.js';
import type { Backing } from '../pyramid/stored-frame.js';

/** Where the next frame goes, shared by the threads that load frames. */
export interface FrameSpace {
  /** Bytes of frames in memory, then bytes of the temporary file. */
  used: BigInt64Array;
  /** The temporary file, or why there is none. */
  spill: number | string;
}

const IN_MEMORY = 0;
const IN_FILE = 1;

export function createFrameSpace(spill: number | string): FrameSpace {
  return { used: new BigInt64Array(new SharedArrayBuffer(16)), spill };
}

/** Sets the counts from the frames that remain. No frame may be loading meanwhile. */
export function recount({ used }: FrameSpace, inMemory: number, inFile: number): void {
  Atomics.store(used, IN_MEMORY, BigInt(inMemory));
  Atomics.store(used, IN_FILE, BigInt(inFile));
}

export function noRoom(cause: string): OutputError {
  return new OutputError(
    `The frames exceed the memory budget, and the rest cannot be kept in ${tmpdir()}: ${cause}. ` +
      `Raise the budget, or set ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} to a folder with room.`,
  );
}

export function writerOf(backing: Backing): WriteBytes {
  if (backing instanceof SharedArrayBuffer)
    return (offset, source) => new Uint8Array(backing).set(source, offset);
  return (offset, source) => {
    try {
      for (let done = 0; done < source.length;) {
        done += writeSync(
          backing.descriptor,
          source,
          done,
          source.length - done,
          backing.start + offset + done,
        );
      }
    } catch (error) {
      throw noRoom((error as Error).message);
    }
  };
}

/** Finds a place for a frame: in memory while the frames there stay within `room` bytes. */
export function reserve(
  space: FrameSpace,
  bytes: number,
  room: number,
): { backing: Backing; write: WriteBytes } {
  const backing = findBacking(space, bytes, room);
  return { backing, write: writerOf(backing) };
}

function findBacking({ used, spill }: FrameSpace, bytes: number, room: number): Backing {
  if (Number(Atomics.add(used, IN_MEMORY, BigInt(bytes))) + bytes <= room)
    return new SharedArrayBuffer(bytes);
  Atomics.sub(used, IN_MEMORY, BigInt(bytes));
  if (typeof spill === 'string') throw noRoom(spill);
  return { descriptor: spill, start: Number(Atomics.add(used, IN_FILE, BigInt(bytes))) };
}

export function closeFrameSpace({ spill }: FrameSpace): void {
  if (typeof spill === 'number') closeSync(spill);
}
