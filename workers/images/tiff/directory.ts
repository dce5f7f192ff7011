import { TAG, TYPE } from './tags.js';

export interface TagValue {
  type: number;
  /** The values, little-endian whatever the file's order. */
  bytes: Buffer;
  /** Where the values are in the file that they were read from. */
  position?: number;
}

/** A TIFF or EXIF directory by tag. Those that it points to, such as EXIF and GPS, are nested in it. */
export type Directory = Map<number, TagValue | Directory>;

export interface Layout {
  bigEndian: boolean;
  /** BigTIFF, whose offsets have 64 bits. */
  big: boolean;
}

/** Bytes of one value, by type number. */
export const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

const isFraction = (type: number) => type === TYPE.rational || type === 10;

/** Reverses the byte order of each `unit`-byte number, in place. */
export function swapBytes(bytes: Buffer, unit: number): Buffer {
  return unit === 2 ? bytes.swap16() : unit === 4 ? bytes.swap32() : unit === 8 ? bytes.swap64() : bytes;
}

/** A copy of a field's bytes, taken from little-endian to the layout's order or back. */
export function inOrder({ type, bytes }: TagValue, { bigEndian }: Layout): Buffer {
  return swapBytes(Buffer.from(bytes), !bigEndian ? 1 : isFraction(type) ? 4 : VALUE_BYTES[type]!);
}

export function fieldOf(directory: Directory, tag: number): TagValue | undefined {
  const field = directory.get(tag);
  return field instanceof Map ? undefined : field;
}

/** The values of an unsigned field; none if it is absent. */
export function numbersOf(directory: Directory, tag: number): number[] {
  const field = fieldOf(directory, tag);
  if (!field) return [];
  const { type, bytes } = field;
  const size = VALUE_BYTES[type]!;
  return Array.from({ length: bytes.length / size }, (_, index) => {
    const at = index * size;
    if (isFraction(type)) return bytes.readUInt32LE(at) / bytes.readUInt32LE(at + 4);
    return bytes.readUIntLE(at, Math.min(size, 6));
  });
}

export function numberOf(directory: Directory, tag: number, fallback = 0): number {
  return numbersOf(directory, tag)[0] ?? fallback;
}

export function orientationOf(directory: Directory): number {
  const orientation = numberOf(directory, TAG.orientation);
  return Number.isInteger(orientation) && orientation >= 1 && orientation <= 8 ? orientation : 1;
}

export function integers(type: number, values: number | number[]): TagValue {
  const size = VALUE_BYTES[type]!;
  const list = [values].flat();
  const bytes = Buffer.alloc(list.length * size);
  list.forEach((value, index) => bytes.writeUIntLE(value, index * size, Math.min(size, 6)));
  return { type, bytes };
}

export function fraction(value: number): TagValue {
  const denominator = Math.max(1, Math.min(1e6, Math.floor(2 ** 31 / value)));
  const { bytes } = integers(TYPE.long, [Math.round(value * denominator), denominator]);
  return { type: TYPE.rational, bytes };
}

export function text(value: string, encoding?: BufferEncoding): TagValue {
  return { type: TYPE.ascii, bytes: Buffer.from(`${value}\0`, encoding) };
}

/** A character for each byte, so that editing it leaves text of any encoding as it was. */
export function textOf(directory: Directory, tag: number): string | undefined {
  return fieldOf(directory, tag)?.bytes.toString('latin1').split('\0', 1)[0];
}

export function descriptionsOf(directory: Directory): string[] {
  return [TAG.description, TAG.secondDescription].flatMap((tag) => textOf(directory, tag) || []);
}

export function pickTags(directory: Directory, tags: readonly number[]): Directory {
  return new Map([...directory].filter(([tag]) => tags.includes(tag)));
}
