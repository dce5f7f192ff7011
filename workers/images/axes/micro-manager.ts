// Micro-Manager lists its pages in an index of its own, and gives each a record in JSON.
import { basename, dirname, join } from 'node:path';
import type { ByteSource } from '../byte-source.js';
import { textOf } from '../tiff/directory.js';
import { readPage } from '../tiff/pages.js';
import { TAG } from '../tiff/tags.js';
import { readExtras } from './imagej-extras.js';
import type { Axes, StackFile } from './stack-file.js';

const INDEX_POINTER = 54773648;
const INDEX_HEADER = 3453623;
const ENTRY_WORDS = 5;
/** In the order of an entry of the index. */
const KEYS = ['Channel', 'Slice', 'Frame', 'Position'];

type Coordinates = [channel: number, slice: number, time: number, series: number];

function wordsAt(file: ByteSource, offset: number, count: number): number[] {
  if (offset + 4 * count > file.size) return [];
  const bytes = file.read(offset, 4 * count);
  const isBigEndian = file.read(0, 1).toString() === 'M';
  return Array.from({ length: count }, (_, word) =>
    bytes[isBigEndian ? 'readUInt32BE' : 'readUInt32LE'](4 * word),
  );
}

export const hasIndex = (file: ByteSource) => wordsAt(file, 8, 1)[0] === INDEX_POINTER;

/** By the offset of a page's directory. An acquisition that was cut short may have none. */
function readIndex(file: ByteSource): Map<number, Coordinates> {
  const index = new Map<number, Coordinates>();
  const [start = 0] = hasIndex(file) ? wordsAt(file, 12, 1) : [];
  const [header, count = 0] = wordsAt(file, start, 2);
  const words = header === INDEX_HEADER ? wordsAt(file, start + 8, ENTRY_WORDS * count) : [];
  for (let at = 0; at < words.length; at += ENTRY_WORDS)
    index.set(words[at + 4]!, words.slice(at, at + 4) as Coordinates);
  return index;
}

function readRecord(stack: StackFile, page: number): Coordinates | undefined {
  const { directory } = readPage(stack.file, page, (tag) => tag === TAG.microManager);
  const info = () => (stack.pages.length > 1 ? '' : readExtras(stack).get('info')?.[0]?.toString('utf16le'));
  const record = textOf(directory, TAG.microManager) ?? info() ?? '';
  const found = KEYS.map((key) => new RegExp(String.raw`"${key}Index"\s*:\s*"?(\d+)`).exec(record)?.[1]);
  return found.some(Boolean) ? (found.map((value) => Number(value ?? 0)) as Coordinates) : undefined;
}

/** An acquisition is a folder of single images, or stacks whose names begin alike. */
function setOf({ path, pages }: StackFile): string | undefined {
  const prefix = /^img_|^.*?_MMStack/.exec(basename(path))?.[0];
  return prefix ? join(dirname(path), prefix) : pages.length > 1 ? path : undefined;
}

export function microManagerAxes(stack: StackFile): Axes | undefined {
  const set = setOf(stack);
  if (!set) return undefined;
  const index = readIndex(stack.file);
  const all: Coordinates[] = [];
  for (const [page, { offset, shift }] of stack.pages.entries()) {
    const found = shift ? undefined : (index.get(offset) ?? readRecord(stack, page));
    if (!found) return undefined;
    all.push(found);
  }
  if (new Set(all.map(String)).size < all.length) return undefined;
  const count = (axis: number) => all.reduce((most, each) => Math.max(most, each[axis]! + 1), 1);
  const sizes = { channels: count(0), slices: count(1), times: count(2) };
  return {
    places: all.map(([channel, slice, time, series]) => ({ set, series, time, slice, channel, ...sizes })),
  };
}

export function rewriteRecord(record: string, { width, height }: { width: number; height: number }): string {
  return record.replace(
    /("(Width|Height)"\s*:\s*"?)\d+/g,
    (_, start, side) => `${start}${side === 'Width' ? width : height}`,
  );
}
