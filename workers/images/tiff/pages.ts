import type { ByteSource } from '../byte-source.js';
import { InputError } from '../errors.js';
import { MAX_FRAMES } from '../limits.js';
import { type Directory, numberOf } from './directory.js';
import { TAG } from './tags.js';
import { TiffReader } from './tiff-reader.js';

const THUMBNAIL_OR_MASK = 0b101;

/** Pages are read one after another, and walking the file anew for each would take quadratic time. */
let latest: { identity?: string; offsets: number[] } | undefined;

/** Where the directories of a TIFF file's full-size images are. */
export function pageOffsets(file: ByteSource): number[] {
  if (file.identity && latest?.identity === file.identity) return latest.offsets;
  const reader = new TiffReader(file);
  const seen = new Set<number>();
  const offsets: number[] = [];
  for (let offset = reader.first; offset !== 0; offset = reader.next(offset)) {
    if (seen.has(offset)) throw new Error('its pages go round in a circle');
    seen.add(offset);
    const fields = reader.directory(offset, (tag) => tag === TAG.subfileType || tag === TAG.width);
    const isPage = fields.has(TAG.width) && !(numberOf(fields, TAG.subfileType) & THUMBNAIL_OR_MASK);
    if (isPage && offsets.push(offset) > MAX_FRAMES) {
      throw new InputError(`it has more pages than the limit of ${MAX_FRAMES} frames`);
    }
  }
  if (seen.size === 0) throw new Error('it holds no image');
  if (offsets.length === 0) offsets.push(reader.first);
  latest = { identity: file.identity, offsets };
  return offsets;
}

export function readPage(
  file: ByteSource,
  page: number | undefined,
  tags: readonly number[],
): { directory: Directory; bigEndian: boolean } {
  const offset = pageOffsets(file)[page ?? 0];
  if (offset === undefined) throw new InputError('the file has no such page');
  const reader = new TiffReader(file);
  return { directory: reader.withExif(offset, (tag) => tags.includes(tag)), bigEndian: reader.bigEndian };
}
