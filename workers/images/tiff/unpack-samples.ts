import { BAND_ARRAYS, type BandType, type Samples } from '../bands.js';
import { unsupported } from '../errors.js';
import { type Directory, numberOf, swapBytes } from './directory.js';
import type { Column } from './expand-blocks.js';
import { SAMPLE_FORMAT, TAG } from './tags.js';

const PREDICTOR = { none: 1, differences: 2, floats: 3 };
const WORDS: Record<number, BandType> = { 8: 'uint8', 16: 'uint16', 32: 'uint32' };

function view(bytes: Uint8Array, type: BandType): Samples {
  const Samples = BAND_ARRAYS[type];
  const aligned = bytes.byteOffset % Samples.BYTES_PER_ELEMENT ? new Uint8Array(bytes) : bytes;
  return new Samples(
    aligned.buffer as ArrayBuffer,
    aligned.byteOffset,
    aligned.length / Samples.BYTES_PER_ELEMENT,
  );
}

function sumAlongRows(values: Samples, rowLength: number, step: number): void {
  for (let row = 0; row < values.length; row += rowLength) {
    for (let at = row + step; at < row + rowLength; at++) values[at]! += values[at - step]!;
  }
}

/** Such a row holds the highest bytes of all its floats, then the next highest, all as differences. */
function undoFloatPredictor(bytes: Buffer, { rowBytes, channels }: Column, size: number): void {
  sumAlongRows(bytes, rowBytes, channels);
  const count = rowBytes / size;
  const stored = new Uint8Array(rowBytes);
  for (let row = 0; row < bytes.length; row += rowBytes) {
    stored.set(bytes.subarray(row, row + rowBytes));
    for (let rank = 0, from = 0; rank < size; rank++) {
      for (let index = 0; index < count; index++)
        bytes[row + index * size + size - 1 - rank] = stored[from++]!;
    }
  }
}

function halfToNumber(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

/** Samples that do not fill whole bytes. Each row starts on one. */
function unpackBits(
  bytes: Buffer,
  { width, channels, rowBytes, rows }: Column,
  bits: number,
  type: BandType,
) {
  const samples = new BAND_ARRAYS[type](width * channels * rows);
  for (let y = 0, to = 0; y < rows; y++) {
    for (let index = 0, at = y * rowBytes, held = 0, count = 0; index < width * channels; index++) {
      for (; count < bits; count += 8) held = (held << 8) | bytes[at++]!;
      count -= bits;
      samples[to++] = (held >> count) & ((1 << bits) - 1);
    }
  }
  return samples;
}

/** The values in a column's rows of bytes, which this may change. */
export function unpackSamples(
  bytes: Buffer,
  column: Column,
  { directory, bigEndian }: { directory: Directory; bigEndian: boolean },
  type: BandType,
): Samples {
  const bits = numberOf(directory, TAG.bitsPerSample, 1);
  // Only LZW and deflate heed this tag.
  const isPredicted = [5, 8, 32946].includes(numberOf(directory, TAG.compression));
  const predictor = isPredicted ? numberOf(directory, TAG.predictor, PREDICTOR.none) : PREDICTOR.none;
  const isUndoable =
    predictor === PREDICTOR.floats ? bits % 8 === 0 : predictor === PREDICTOR.differences && WORDS[bits];
  if (predictor !== PREDICTOR.none && !isUndoable) {
    throw unsupported(`its predictor for ${bits}-bit samples is`, 'save it without one');
  }
  if (bits % 8) return unpackBits(bytes, column, bits, type);
  if (predictor === PREDICTOR.floats) undoFloatPredictor(bytes, column, bits / 8);
  else if (bigEndian) swapBytes(bytes, bits / 8);
  let whole: Uint8Array = bytes;
  if (predictor === PREDICTOR.differences) {
    const words = view(bytes, WORDS[bits]!);
    sumAlongRows(words, column.width * column.channels, column.channels);
    whole = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  }
  if (type !== 'float32' || bits === 32) return view(whole, type);
  const isFloat = numberOf(directory, TAG.sampleFormat) === SAMPLE_FORMAT.float;
  if (isFloat) return new Float32Array(view(whole, 'uint16')).map(halfToNumber);
  return new Float32Array(new Int8Array(whole.buffer, whole.byteOffset, whole.length));
}
