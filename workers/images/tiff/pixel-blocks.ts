import type { ByteSource } from '../byte-source.js';
import { type Directory, integers, numberOf, numbersOf } from './directory.js';
import { encodeDirectory, encodeSignature } from './encode-directory.js';
import { PHOTOMETRIC, SAMPLE_FORMAT, TAG, TYPE } from './tags.js';

/** A page's strips or tiles. */
export function pixelBlocks(directory: Directory): { offset: number; length: number }[] {
  const tiled = directory.has(TAG.tileOffsets);
  const offsets = numbersOf(directory, tiled ? TAG.tileOffsets : TAG.stripOffsets);
  const lengths = numbersOf(directory, tiled ? TAG.tileByteCounts : TAG.stripByteCounts);
  if (offsets.length === 0 || offsets.length !== lengths.length) throw new Error('its pixels are missing');
  return offsets.map((offset, index) => ({ offset, length: lengths[index]! }));
}

/** The fields as the standard wants them. Many programs are laxer, and libtiff's warnings count as damage. */
function tidied(directory: Directory): Directory {
  const fields = new Map(directory);
  const samples = numberOf(directory, TAG.samplesPerPixel, 1);
  const photometric = numberOf(directory, TAG.photometric, samples < 3 ? PHOTOMETRIC.gray : PHOTOMETRIC.rgb);
  const repeat = (tag: number, count: number, fallback: number) => {
    if (count <= 0) fields.delete(tag);
    else fields.set(tag, integers(TYPE.short, Array<number>(count).fill(numberOf(directory, tag, fallback))));
  };
  const isRgb = photometric === PHOTOMETRIC.rgb || photometric === PHOTOMETRIC.ycbcr;
  repeat(TAG.photometric, 1, photometric);
  repeat(TAG.bitsPerSample, samples, 1);
  repeat(TAG.sampleFormat, samples, SAMPLE_FORMAT.unsigned);
  repeat(TAG.extraSamples, samples - (photometric === PHOTOMETRIC.cmyk ? 4 : isRgb ? 3 : 1), 0);
  if (samples === 1) fields.delete(TAG.planarConfiguration);
  fields.delete(TAG.orientation);
  return fields;
}

/**
 * One page as a TIFF file of its own. Given the whole file, libvips would walk every page to read each,
 * and would fail on warnings about tags that have nothing to do with the pixels.
 */
export function isolatePage(file: ByteSource, directory: Directory, bigEndian: boolean): Buffer {
  const layout = { bigEndian, big: false };
  const blocks = pixelBlocks(directory);
  let end = 8;
  const offsets = blocks.map(({ length }) => (end += length) - length);
  end += end % 2;
  const fields = tidied(directory);
  const tiled = directory.has(TAG.tileOffsets);
  const lengths = blocks.map(({ length }) => length);
  fields.set(tiled ? TAG.tileOffsets : TAG.stripOffsets, integers(TYPE.long, offsets));
  fields.set(tiled ? TAG.tileByteCounts : TAG.stripByteCounts, integers(TYPE.long, lengths));
  const tail = encodeDirectory(fields, end, layout).bytes;
  const bytes = Buffer.allocUnsafe(end + tail.length);
  encodeSignature(end, layout).copy(bytes);
  blocks.forEach(({ offset, length }, index) => {
    file.readInto(bytes.subarray(offsets[index], offsets[index]! + length), offset);
  });
  tail.copy(bytes, end);
  return bytes;
}
