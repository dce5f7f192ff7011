import type { ByteSource } from '../byte-source.js';
import { unsupported } from '../errors.js';
import { type Directory, integers, numbersOf } from './directory.js';
import { encodeDirectory, encodeSignature, PLAIN_LAYOUT } from './encode-directory.js';
import { TAG, TYPE } from './tags.js';

/** A strip or a tile. */
export interface Block {
  offset: number;
  length: number;
}

export function pixelBlocks(directory: Directory): Block[] {
  const tiled = directory.has(TAG.tileOffsets);
  const offsets = numbersOf(directory, tiled ? TAG.tileOffsets : TAG.stripOffsets);
  const lengths = numbersOf(directory, tiled ? TAG.tileByteCounts : TAG.stripByteCounts);
  if (offsets.length === 0 || offsets.length !== lengths.length) throw new Error('its pixels are missing');
  if (offsets.some((offset, index) => offset === 0 && lengths[index] === 0)) {
    throw unsupported('a sparse file is', 'save it with all of its tiles');
  }
  return offsets.map((offset, index) => ({ offset, length: lengths[index]! }));
}

/**
 * A TIFF file of these blocks as its strips. Given the whole file, libvips would walk every page to read each,
 * and would fail on warnings about tags that have nothing to do with the pixels.
 */
export function isolateBlocks(file: ByteSource, blocks: Block[], described: Directory): Buffer {
  let end = 8;
  const offsets = blocks.map(({ length }) => (end += length) - length);
  end += end % 2;
  const lengths = blocks.map(({ length }) => length);
  const fields = new Map(described)
    .set(TAG.stripOffsets, integers(TYPE.long, offsets))
    .set(TAG.stripByteCounts, integers(TYPE.long, lengths));
  const tail = encodeDirectory(fields, end, PLAIN_LAYOUT).bytes;
  const bytes = Buffer.allocUnsafe(end + tail.length);
  encodeSignature(end, PLAIN_LAYOUT).copy(bytes);
  blocks.forEach(({ offset, length }, index) => {
    file.readInto(bytes.subarray(offsets[index], offsets[index]! + length), offset);
  });
  tail.copy(bytes, end);
  return bytes;
}
