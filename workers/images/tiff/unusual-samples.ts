import { InputError } from '../errors.js';
import type { Header } from '../formats/format.js';
import { SAMPLE_ARRAYS } from '../samples.js';
import type { Raster } from '../types.js';
import { type Directory, integers, numberOf } from './directory.js';
import { PHOTOMETRIC, SAMPLE_FORMAT, TAG, TYPE } from './tags.js';

// Samples that sharp refuses or clips. It is told that the rows are bytes, and they are unpacked here.

type SampleReader = (row: DataView, index: number, littleEndian: boolean) => number;

function halfToNumber(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

function packed(bits: number): SampleReader {
  return (row, index) => {
    const [first, last] = [(index * bits) >> 3, (index * bits + bits - 1) >> 3];
    let value = 0;
    for (let at = first; at <= last; at++) value = (value << 8) | row.getUint8(at);
    return (value >> (8 * (last + 1) - (index + 1) * bits)) & ((1 << bits) - 1);
  };
}

/** Undefined for the samples that sharp reads rightly. */
export function unusualReader(directory: Directory): SampleReader | undefined {
  const bits = numberOf(directory, TAG.bitsPerSample, 1);
  const isFloat = numberOf(directory, TAG.sampleFormat) === SAMPLE_FORMAT.float;
  if (isFloat && bits === 16) return (row, index, little) => halfToNumber(row.getUint16(2 * index, little));
  if (isFloat && bits === 64) return (row, index, little) => row.getFloat64(8 * index, little);
  if (bits > 8 && bits < 16) return packed(bits);
  if ([1, 2, 4, 8, 16, 32].includes(bits)) return undefined;
  throw new InputError(`its ${bits}-bit samples are not supported; save it with 8, 16 or 32 bits`);
}

/** The same page as one of gray bytes. */
export function asBytes(directory: Directory, header: Header): { directory: Directory; header: Header } {
  const bits = numberOf(directory, TAG.bitsPerSample);
  if (numberOf(directory, TAG.predictor, 1) !== 1) {
    throw new InputError(`its ${bits}-bit samples are compressed with a predictor; save it without one`);
  }
  const bytesFor = (pixels: number) => Math.ceil((pixels * header.channels * bits) / 8);
  const fields = new Map(directory);
  for (const tag of [TAG.width, TAG.tileWidth].filter((each) => fields.has(each))) {
    fields.set(tag, integers(TYPE.long, bytesFor(numberOf(directory, tag))));
  }
  for (const tag of [TAG.samplesPerPixel, TAG.extraSamples, TAG.sampleFormat]) fields.delete(tag);
  fields
    .set(TAG.bitsPerSample, integers(TYPE.short, 8))
    .set(TAG.photometric, integers(TYPE.short, PHOTOMETRIC.gray));
  const width = bytesFor(header.width);
  return {
    directory: fields,
    header: { ...header, width, depth: 'uint8', channels: 1, cmyk: false, orientation: 1 },
  };
}

export function unpack(rows: Raster, header: Header, read: SampleReader, littleEndian: boolean): Raster {
  const { width, height, channels, depth } = header;
  const samples = new SAMPLE_ARRAYS[depth](width * height * channels);
  for (let y = 0, at = 0; y < height; y++) {
    const row = new DataView(rows.samples.buffer, rows.samples.byteOffset + y * rows.width, rows.width);
    for (let index = 0; index < width * channels; index++) samples[at++] = read(row, index, littleEndian);
  }
  return { width, height, channels, samples };
}
