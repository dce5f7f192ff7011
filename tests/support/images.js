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
class Fractions extends Uint32Array {}
const FIELD_TYPES = {
  Uint8Array: 1,
  Uint16Array: 3,
  Uint32Array: 4,
  Fractions: 5,
  Int32Array: 10,
  Float32Array: 11,
};

/** A plain array is of shorts, and an Int32Array of numerators and denominators. */
function field(value) {
  if (typeof value === 'string')
    return { type: 2, count: value.length + 1, bytes: Buffer.from(`${value}\0`) };
  const array = Array.isArray(value) ? Uint16Array.from(value) : value;
  const type = FIELD_TYPES[array.constructor.name];
  return { type, count: type === 5 || type === 10 ? array.length / 2 : array.length, bytes: bytesOf(array) };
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

/** The XYZ of the illuminants D65 and A. */
export const DAYLIGHT = [0.9505, 1, 1.089];
export const TUNGSTEN = [1.0985, 1, 0.3558];

/** This is the published matrix of the Canon EOS 5D Mark II under D65. */
export const XYZ_TO_CAMERA = [
  [0.4716, 0.0603, -0.083],
  [-0.7798, 1.5474, 0.248],
  [-0.1496, 0.1937, 0.6651],
];

const SRGB_PRIMARIES = [
  [0.4124, 0.2126, 0.0193],
  [0.3576, 0.7152, 0.1192],
  [0.1805, 0.0722, 0.9505],
];

const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);

/** What the sensor gives for white under a lamp, with green as 1. */
export const neutralUnder = (lamp) =>
  XYZ_TO_CAMERA.map((row) => dot(row, lamp) / dot(XYZ_TO_CAMERA[1], lamp));

/** What the sensor gives, as `(x, y, channel)`, where the white-balanced picture has the linear sRGB of `lightAt`. */
export function sensedUnder(lamp, lightAt) {
  const neutral = neutralUnder(lamp);
  const weights = XYZ_TO_CAMERA.map((row, channel) =>
    SRGB_PRIMARIES.map((primary) => (neutral[channel] * dot(row, primary)) / dot(row, DAYLIGHT)),
  );
  return (x, y, channel) => dot(weights[channel], [lightAt(x, y, 0), lightAt(x, y, 1), lightAt(x, y, 2)]);
}

/** A tag's value of fractions. They are unsigned unless `Terms` is Int32Array. */
export function fractions(values, Terms = Fractions) {
  return Terms.from(values.flat().flatMap((value) => [Math.round(value * 1e6), 1e6]));
}

/**
 * The DNG of a 14-bit Bayer sensor. `lightAt(x, y, channel)` is linear sRGB as seen after the right white balance for
 * the `lamp`, an XYZ. The sensor fills up at the share `full` of the range that it declares.
 */
export function saveDng(path, width, height, lightAt, { lamp = DAYLIGHT, seconds, full = 1, tags } = {}) {
  const [black, white] = [1024, 16383];
  const sensedAt = sensedUnder(lamp, lightAt);
  const stored = (x, y) =>
    Math.max(0, Math.round(black + (white - black) * Math.min(full, sensedAt(x, y, (x % 2) + (y % 2)))));
  return saveTiff(path, {
    ...paint(width, height, 1, Uint16Array, stored),
    tags: {
      254: Uint32Array.of(0),
      262: [32803],
      271: 'Test',
      272: 'Sensor',
      33421: [2, 2],
      33422: Uint8Array.of(0, 1, 1, 2),
      33434: seconds && fractions([seconds]),
      50706: Uint8Array.of(1, 4, 0, 0),
      50708: 'Test Sensor',
      50714: [black],
      50717: [white],
      50721: fractions(XYZ_TO_CAMERA, Int32Array),
      50728: fractions(neutralUnder(lamp)),
      50778: [21],
      ...tags,
    },
  });
}

export const exiftool = (...args) => execFileSync('exiftool', args, { stdio: 'pipe' });

/** Each file's tags by name, as exiftool reads them. */
export const readTags = (...paths) =>
  JSON.parse(exiftool('-json', '-n', '-validate', '-warning', '-all', ...paths));
