import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { InputError } from './errors.js';

/** Random access to a file or a buffer. Reading past the end throws. */
export interface ByteSource {
  size: number;
  /** Differs between files, and between versions of one file. */
  identity?: string;
  path?: string;
  read(offset: number, length: number): Buffer;
  readInto(target: Uint8Array, offset: number): void;
}

const LARGEST_READ = 2 ** 30;

function checkRange(offset: number, length: number, size: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= size)) throw new Error('it ends too early');
}

/** Changes when a file's content does. It leaves out what backup and sync programs touch. */
const stampOfStats = ({ size, mtimeMs }: Stats) => `${size}:${mtimeMs}`;

/** A file that has gone has an empty stamp. */
export function stampOf(path: string): string {
  try {
    return stampOfStats(statSync(path));
  } catch {
    return '';
  }
}

/** Looks at each file once, however many of its pages are listed. */
export const stampsOf = (files: { path: string }[]) =>
  new Map([...new Set(files.map(({ path }) => path))].map((path) => [path, stampOf(path)]));

/** Throws if one of the files is no longer as it was stamped. */
export function confirmUnchanged(files: { path: string; stamp?: string }[]): void {
  for (const [path, stamp] of new Map(files.map((file) => [file.path, file.stamp]))) {
    if (stamp && stamp !== stampOf(path))
      throw new InputError(`${path} changed while it was being worked on. Start again once it is complete.`);
  }
}

export function bufferSource(bytes: Buffer): ByteSource {
  const read = (offset: number, length: number) => {
    checkRange(offset, length, bytes.length);
    return bytes.subarray(offset, offset + length);
  };
  return { size: bytes.length, read, readInto: (target, offset) => target.set(read(offset, target.length)) };
}

export function openFile(path: string): ByteSource & { stamp: string; close(): void } {
  // Opening a named pipe would otherwise wait for a writer.
  const descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  const close = () => closeSync(descriptor);
  const stats = fstatSync(descriptor);
  if (!stats.isFile()) {
    close();
    throw new InputError('it is not a file');
  }
  const readInto = (target: Uint8Array, offset: number) => {
    for (let done = 0; done < target.length;) {
      const length = Math.min(target.length - done, LARGEST_READ);
      const count = readSync(descriptor, target, done, length, offset + done);
      if (count === 0) throw new Error('it ends too early');
      done += count;
    }
  };
  return {
    path,
    size: stats.size,
    stamp: stampOfStats(stats),
    identity: [path, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(':'),
    readInto,
    read(offset, length) {
      checkRange(offset, length, stats.size);
      const bytes = Buffer.allocUnsafe(length);
      readInto(bytes, offset);
      return bytes;
    },
    close,
  };
}

/** Lends an open file to `work`. */
export async function withFile<Value>(
  path: string,
  work: (file: ByteSource) => Value | Promise<Value>,
): Promise<Value> {
  const file = openFile(path);
  try {
    return await work(file);
  } finally {
    file.close();
  }
}

export function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}
