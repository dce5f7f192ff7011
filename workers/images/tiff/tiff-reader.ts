import type { ByteSource } from '../byte-source.js';
import { type Directory, inOrder, type Layout, numberOf, VALUE_BYTES } from './directory.js';
import { TAG } from './tags.js';

/** Reads the directories of a TIFF file or an EXIF block. */
export class TiffReader implements Layout {
  readonly bigEndian: boolean;
  readonly big: boolean;
  readonly first: number;
  readonly #file: ByteSource;
  readonly #offsetBytes: number;

  constructor(file: ByteSource) {
    this.#file = file;
    const start = file.read(0, 4);
    this.bigEndian = start[0] === 0x4d;
    this.big = this.#number(start, 2, 2) === 43;
    this.#offsetBytes = this.big ? 8 : 4;
    this.first = this.#numberAt(this.#offsetBytes, this.#offsetBytes);
  }

  /** The fields at `offset` for which `wanted` holds. One that points outside the file is left out. */
  directory(offset: number, wanted: (tag: number) => boolean = () => true): Directory {
    const wide = this.#offsetBytes;
    const { start, end } = this.#entries(offset);
    const table = this.#file.read(start, end - start);
    const directory: Directory = new Map();
    for (let at = 0; at < table.length; at += 4 + 2 * wide) {
      const tag = this.#number(table, at, 2);
      const type = this.#number(table, at + 2, 2);
      const length = this.#number(table, at + 4, wide) * (VALUE_BYTES[type] ?? 0);
      if (length === 0 || !wanted(tag)) continue;
      const inline = at + 4 + wide;
      const position = length <= wide ? start + inline : this.#number(table, inline, wide);
      if (position + length > this.#file.size) continue;
      const bytes =
        length <= wide ? table.subarray(inline, inline + length) : this.#file.read(position, length);
      const key = tag === TAG.description && directory.has(tag) ? TAG.secondDescription : tag;
      directory.set(key, { type, position, bytes: inOrder({ type, bytes }, this) });
    }
    return directory;
  }

  /** A directory with its EXIF and GPS directories nested in it, as far as those can be read. */
  withExif(offset: number, wanted?: (tag: number) => boolean): Directory {
    const directory = this.directory(offset, wanted);
    for (const tag of [TAG.exif, TAG.gps]) {
      const nested = numberOf(directory, tag);
      directory.delete(tag);
      try {
        if (nested) directory.set(tag, this.directory(nested));
      } catch {
        // Editors often leave these pointers stale, and the picture is no worse for it.
      }
    }
    return directory;
  }

  /** Where the directory at `offset` keeps the offset of the next one. */
  linkPosition(offset: number): number {
    return this.#entries(offset).end;
  }

  /** The offset of the directory after the one at `offset`, or 0. */
  next(offset: number): number {
    return this.#numberAt(this.linkPosition(offset), this.#offsetBytes);
  }

  #entries(offset: number): { start: number; end: number } {
    const countBytes = this.big ? 8 : 2;
    const start = offset + countBytes;
    return { start, end: start + this.#numberAt(offset, countBytes) * (4 + 2 * this.#offsetBytes) };
  }

  #numberAt(position: number, size: number): number {
    return this.#number(this.#file.read(position, size), 0, size);
  }

  #number(bytes: Buffer, at: number, size: number): number {
    if (size === 8) return Number(this.bigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at));
    return this.bigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
  }
}
