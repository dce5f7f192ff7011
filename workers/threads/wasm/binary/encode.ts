/** Bytes in any nesting, so that a module is put together without copying until the end. */
export type Bytes = number | Uint8Array | Bytes[];

export function unsigned(value: number): Bytes {
  return value < 128 ? value : [(value % 128) + 128, unsigned(Math.floor(value / 128))];
}

export function signed(value: number): Bytes {
  return value >= -64 && value < 64 ? value & 127 : [(value & 127) + 128, signed(value >> 7)];
}

function lengthOf(bytes: Bytes): number {
  if (typeof bytes === 'number') return 1;
  if (!Array.isArray(bytes)) return bytes.length;
  let length = 0;
  for (const part of bytes) length += lengthOf(part);
  return length;
}

function write(bytes: Bytes, target: Uint8Array, at: number): number {
  if (typeof bytes === 'number') target[at++] = bytes;
  else if (Array.isArray(bytes)) for (const part of bytes) at = write(part, target, at);
  else {
    target.set(bytes, at);
    at += bytes.length;
  }
  return at;
}

export function join(bytes: Bytes): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(lengthOf(bytes));
  write(bytes, joined, 0);
  return joined;
}

export const sized = (bytes: Bytes): Bytes => [unsigned(lengthOf(bytes)), bytes];
export const list = (items: Bytes[]): Bytes => [unsigned(items.length), items];
export const name = (text: string): Bytes => sized(new TextEncoder().encode(text));
export const signature = (parameters: Bytes[], results: Bytes[]): Bytes => [
  0x60,
  list(parameters),
  list(results),
];

export interface Section {
  id: number;
  content: Bytes;
}

export const encodeModule = (sections: Section[]) =>
  join([[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0], sections.map(({ id, content }) => [id, sized(content)])]);
