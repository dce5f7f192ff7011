// Image files for tests, made without the product's own writers.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import sharp from 'sharp';

/** A raster whose sample at a place is `valueAt(x, y, channel)`. */
export function paint(width, height, channels, Samples, valueAt) {
  const samples = Samples.from({ length: width * height * channels }, (_, at) => {
    const pixel = Math.floor(at / channels);
    return valueAt(pixel % width, Math.floor(pixel / width), at % channels);
  });
  return { width, height, channels, samples };
}

/** From 0.1 to 0.9: smooth, without symmetry, and different in each channel. */
export const wave = (x, y, channel = 0) =>
  0.5 + 0.25 * Math.sin(x / 5 + y / 11 + channel) + 0.15 * Math.cos(y / 4 - x / 13 + 2 * channel);

export function waves(channels = 3, Samples = Uint8Array, { width = 48, height = 36, white } = {}) {
  white ??= { Uint8Array: 255, Uint16Array: 65535 }[Samples.name] ?? 1;
  return paint(width, height, channels, Samples, (x, y, channel) => white * wave(x, y, channel));
}

/** For sharp to encode without converting. */
export function toSharp({ width, height, channels, samples }) {
  const spaces = samples instanceof Uint16Array ? ['grey16', 'rgb16'] : ['b-w', 'srgb'];
  return sharp(samples, { raw: { width, height, channels } }).toColourspace(spaces[Number(channels > 2)]);
}

export function largestDifference(a, b) {
  if (a.length !== b.length) return Infinity;
  let largest = 0;
  for (let at = 0; at < a.length; at++) largest = Math.max(largest, Math.abs(a[at] - b[at]));
  return largest;
}

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const FIELD_TYPES = { Uint8Array: 1, Uint16Array: 3, Uint32Array: 4, Int32Array: 10 };

/** A plain array is of shorts, and an Int32Array of numerators and denominators. */
function field(value) {
  if (typeof value === 'string')
    return { type: 2, count: value.length + 1, bytes: Buffer.from(`${value}\0`) };
  const array = Array.isArray(value) ? Uint16Array.from(value) : value;
  const type = FIELD_TYPES[array.constructor.name];
  return { type, count: type === 10 ? array.length / 2 : array.length, bytes: bytesOf(array) };
}

/** An uncompressed TIFF with a page for each raster. A raster's `tags` add to or replace its fields. */
export function saveTiff(path, ...rasters) {
  const parts = [Buffer.from('II*\0\0\0\0\0')];
  let end = 8;
  const append = (bytes) => {
    parts.push(bytes, Buffer.alloc(bytes.length % 2));
    const offset = end;
    end += bytes.length + (bytes.length % 2);
    return offset;
  };
  let link = parts[0].subarray(4);
  for (const { width, height, channels, samples, tags } of rasters) {
    const format = { F: 3, I: 2, U: 1 }[samples.constructor.name[0]];
    const fields = Object.entries({
      256: Uint32Array.of(width),
      257: Uint32Array.of(height),
      258: Array(channels).fill(8 * samples.BYTES_PER_ELEMENT),
      259: [1],
      262: [channels < 3 ? 1 : 2],
      273: Uint32Array.of(append(bytesOf(samples))),
      277: [channels],
      278: Uint32Array.of(height),
      279: Uint32Array.of(samples.byteLength),
      338: channels % 2 ? undefined : [2],
      339: Array(channels).fill(format),
      ...tags,
    }).filter(([, value]) => value !== undefined);
    const table = Buffer.alloc(6 + 12 * fields.length);
    table.writeUInt16LE(fields.length);
    fields.forEach(([tag, value], index) => {
      const { type, count, bytes } = field(value);
      const entry = table.subarray(2 + 12 * index);
      bytesOf(Uint32Array.of(Number(tag) + type * 65536, count)).copy(entry);
      if (bytes.length <= 4) bytes.copy(entry, 8);
      else entry.writeUInt32LE(append(bytes), 8);
    });
    link.writeUInt32LE(append(table));
    link = table.subarray(-4);
  }
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

export const CMYK_TAGS = { 262: [5], 338: undefined };

/** The DNG of a camera with sRGB's primaries that saw `lightAt(x, y, channel)`, from 0 to 1. */
export function saveDng(path, width, height, lightAt, tags) {
  const [black, white] = [256, 4095];
  const sensed = (x, y) => Math.round(black + (white - black) * lightAt(x, y, (x % 2) + (y % 2)));
  const xyzToSrgb = [32406, -15372, -4986, -9689, 18758, 415, 557, -2040, 10570];
  return saveTiff(path, {
    ...paint(width, height, 1, Uint16Array, sensed),
    tags: {
      254: Uint32Array.of(0),
      262: [32803],
      271: 'Test',
      272: 'Sensor',
      33421: [2, 2],
      33422: Uint8Array.of(0, 1, 1, 2),
      50706: Uint8Array.of(1, 4, 0, 0),
      50708: 'Test Sensor',
      50714: [black],
      50717: [white],
      50721: Int32Array.from(xyzToSrgb.flatMap((value) => [value, 10000])),
      50778: [21],
      ...tags,
    },
  });
}

export const exiftool = (...args) => execFileSync('exiftool', args, { stdio: 'pipe' });

/** Each file's tags by name, as exiftool reads them. */
export const readTags = (...paths) =>
  JSON.parse(exiftool('-json', '-n', '-validate', '-warning', '-all', ...paths));
