import type { ByteSource } from '../byte-source.js';
import { InputError, unsupported } from '../errors.js';
import { MAX_FRAMES } from '../limits.js';
import { descriptionsOf, type Directory, integers, numberOf, numbersOf } from './directory.js';
import { COMPRESSION, TAG, TYPE } from './tags.js';
import { TiffReader } from './tiff-reader.js';

const THUMBNAIL_OR_MASK = 0b101;
const FILES_REMEMBERED = 4;

export interface PageDirectory {
  directory: Directory;
  bigEndian: boolean;
}

export interface PageEntry {
  /** Of its directory. */
  offset: number;
  /** That directory's place among all of the file's, thumbnails included. */
  number: number;
  /** For a page with no directory of its own: how far its pixels lie behind those of the one it shares. */
  shift: number;
}

/** Pages are read one after another, and what is the same for all would otherwise take quadratic time. */
export function perFile<Value>(read: (file: ByteSource) => Value): (file: ByteSource) => Value {
  const known = new Map<string | undefined, Value>();
  return (file) => {
    if (!file.identity) return read(file);
    if (!known.has(file.identity)) known.set(file.identity, read(file));
    if (known.size > FILES_REMEMBERED) known.delete(known.keys().next().value);
    return known.get(file.identity)!;
  };
}

/** How many images a directory claims to stand for, in the way of ImageJ, tifffile or MetaMorph. */
function claimedImages(directory: Directory, pageSamples: number): number {
  for (const description of descriptionsOf(directory)) {
    const images = /^ImageJ=.*^images=(\d+)/ms.exec(description)?.[1];
    if (images) return Number(images);
    const shape = /^\{.*"shape": *\[([\d, ]+)]/s.exec(description)?.[1];
    if (shape) return shape.split(',').reduce((product, size) => product * Number(size), 1) / pageSamples;
  }
  return numbersOf(directory, TAG.metaMorphPlanes).length;
}

/** Above 4 GB, ImageJ writes only the first page's directory, and the others' pixels straight behind its own. */
function pagesBehind(file: ByteSource, only: PageEntry): PageEntry[] {
  const directory = new TiffReader(file).directory(only.offset, (tag) => tag !== TAG.imageJExtras);
  const number = (tag: number) => numberOf(directory, tag, 1);
  const samples = number(TAG.width) * number(TAG.height) * number(TAG.samplesPerPixel);
  const count = claimedImages(directory, samples);
  const pageBytes = (samples * number(TAG.bitsPerSample)) / 8;
  const start = numberOf(directory, TAG.stripOffsets, file.size);
  const room = ((only.offset > start ? only.offset : file.size) - start) / pageBytes;
  if (!Number.isInteger(count) || count < 2) return [only];
  if (number(TAG.compression) !== COMPRESSION.none) {
    if (directory.has(TAG.metaMorphPlanes))
      throw unsupported('a compressed MetaMorph stack is', 'save it as TIFF');
    return [only];
  }
  // Programs that save one page of a stack often pass its description on, which may outweigh a small page.
  const described = descriptionsOf(directory).join().length / pageBytes;
  if (room < count && room - described < 2) return [only];
  if (room < count) throw new Error(`it holds ${Math.floor(room)} of its ${count} images`);
  checkCount(count);
  return Array.from({ length: count }, (_, page) => ({ ...only, shift: page * pageBytes }));
}

function checkCount(count: number): void {
  if (count > MAX_FRAMES) throw new InputError(`it has more pages than the limit of ${MAX_FRAMES} frames`);
}

/** A TIFF file's full-size images. */
export const listPages = perFile((file): PageEntry[] => {
  const reader = new TiffReader(file);
  const seen = new Set<number>();
  const pages: PageEntry[] = [];
  for (let offset = reader.first; offset !== 0; offset = reader.next(offset)) {
    if (seen.has(offset)) throw new Error('its pages go round in a circle');
    const fields = reader.directory(offset, (tag) => tag === TAG.subfileType || tag === TAG.width);
    const isPage = fields.has(TAG.width) && !(numberOf(fields, TAG.subfileType) & THUMBNAIL_OR_MASK);
    if (isPage) checkCount(pages.push({ offset, number: seen.size, shift: 0 }));
    seen.add(offset);
  }
  if (seen.size === 0) throw new Error('it holds no image');
  if (pages.length === 0) pages.push({ offset: reader.first, number: 0, shift: 0 });
  return seen.size === 1 ? pagesBehind(file, pages[0]!) : pages;
});

export function readPage(
  file: ByteSource,
  page: number | undefined,
  wanted: (tag: number) => boolean,
): PageDirectory {
  const entry = listPages(file)[page ?? 0];
  if (!entry) throw new InputError('the file has no such page');
  const reader = new TiffReader(file);
  // The stack's description is the first page's alone.
  const directory = reader.withExif(
    entry.offset,
    (tag) => wanted(tag) && !(entry.shift && tag === TAG.description),
  );
  if (entry.shift && directory.has(TAG.stripOffsets)) {
    const offsets = numbersOf(directory, TAG.stripOffsets).map((offset) => offset + entry.shift);
    directory.set(TAG.stripOffsets, integers(TYPE.long8, offsets));
  }
  return { directory, bigEndian: reader.bigEndian };
}
