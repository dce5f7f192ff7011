import { alphaBand, type BandType, type SampleLayout } from '../bands.js';
import { unsupported } from '../errors.js';
import type { Header } from '../formats/format.js';
import { type Directory, fieldOf, numberOf, numbersOf, orientationOf } from './directory.js';
import { COMPRESSION, EXTRA_SAMPLE, PHOTOMETRIC, SAMPLE_FORMAT, TAG } from './tags.js';

/** None, the three fax codes, LZW, JPEG, deflate under both its numbers, PackBits, WebP. */
const READABLE = [1, 2, 3, 4, 5, 7, 8, 32946, 32773, 50001];
const UNREADABLE: Record<number, string> = {
  6: 'old-style JPEG',
  34712: 'JPEG 2000',
  34925: 'LZMA',
  50000: 'Zstandard',
};

/** By sample format, then by bits. Signed bytes and half floats fit in floats without loss. */
const TYPES: Record<number, Record<number, BandType>> = {
  [SAMPLE_FORMAT.signed]: { 8: 'float32', 16: 'int16', 32: 'int32' },
  [SAMPLE_FORMAT.float]: { 16: 'float32', 32: 'float32', 64: 'float64' },
};

/** A palette whose neighbours differ by less, on average and of 65535, shows a quantity and is no list of colours. */
const LARGEST_RAMP_STEP = 4 * 257;

export const isLossy = (directory: Directory) =>
  [COMPRESSION.jpeg, COMPRESSION.webp].some((lossy) => lossy === numberOf(directory, TAG.compression));

export function photometricOf(directory: Directory): number {
  const usual = numberOf(directory, TAG.samplesPerPixel, 1) < 3 ? PHOTOMETRIC.gray : PHOTOMETRIC.rgb;
  return numberOf(directory, TAG.photometric, usual);
}

function typeOf(directory: Directory): BandType {
  const [bits = 1, ...others] = numbersOf(directory, TAG.bitsPerSample);
  const format = numberOf(directory, TAG.sampleFormat, SAMPLE_FORMAT.unsigned);
  const remedy = 'save it with 8, 16 or 32 bits';
  if (others.some((each) => each !== bits)) throw unsupported('samples of different sizes are', remedy);
  if (format > SAMPLE_FORMAT.unknown)
    throw unsupported('complex samples are', 'save their parts as channels');
  const unsigned = bits <= 8 ? 'uint8' : bits <= 16 ? 'uint16' : bits === 32 ? 'uint32' : undefined;
  const type = TYPES[format] ? TYPES[format][bits] : unsigned;
  if (!type) throw unsupported(`its ${bits}-bit samples are`, remedy);
  return type;
}

const isGrayPalette = (map: number[]) => map.every((value, index) => value === map[index % (map.length / 3)]);

function isRamp(map: number[]): boolean {
  const steps = map.map((value, index) => (index % (map.length / 3) ? Math.abs(value - map[index - 1]!) : 0));
  return steps.reduce((sum, step) => sum + step, 0) < LARGEST_RAMP_STEP * map.length;
}

function layoutOf(directory: Directory): SampleLayout {
  const photometric = photometricOf(directory);
  if (photometric > PHOTOMETRIC.ycbcr) {
    throw unsupported('colours other than gray, RGB or CMYK are', 'convert it to RGB');
  }
  const isRgb = photometric === PHOTOMETRIC.rgb || photometric === PHOTOMETRIC.ycbcr;
  const colours = photometric === PHOTOMETRIC.cmyk ? 4 : isRgb ? 3 : 1;
  const count = numberOf(directory, TAG.samplesPerPixel, 1);
  if (count < colours) throw unsupported(`colour in ${count} samples is`, 'save it as gray, RGB or CMYK');
  const declared = numbersOf(directory, TAG.extraSamples);
  const field = colours === 1 ? fieldOf(directory, TAG.colourMap) : undefined;
  const isPalette = photometric === PHOTOMETRIC.palette;
  if (isPalette && !field) throw new Error('its palette is missing');
  return {
    type: typeOf(directory),
    colours,
    extras: Array.from({ length: count - colours }, (_, index) => declared[index] ?? EXTRA_SAMPLE.data),
    planar: count > 1 && numberOf(directory, TAG.planarConfiguration) === 2,
    whiteIsZero: photometric === PHOTOMETRIC.whiteIsZero,
    colourMap: field && { field, isPalette },
    discrete: isPalette && !isRamp(numbersOf(directory, TAG.colourMap)),
  };
}

export function describePage(directory: Directory): Header & { layout: SampleLayout } {
  const compression = numberOf(directory, TAG.compression, COMPRESSION.none);
  if (!READABLE.includes(compression)) {
    const name = UNREADABLE[compression] ?? `number ${compression}`;
    throw unsupported(`its compression (${name}) is`, 'save it with LZW, ZIP or none');
  }
  if (numberOf(directory, TAG.imageDepth, 1) > 1)
    throw unsupported('a volume in one page is', 'save a page for each slice');
  const layout = layoutOf(directory);
  const { type, colours, colourMap } = layout;
  const shown = colourMap?.isPalette && !isGrayPalette(numbersOf(directory, TAG.colourMap)) ? 3 : colours;
  return {
    width: numberOf(directory, TAG.width),
    height: numberOf(directory, TAG.height),
    orientation: orientationOf(directory),
    depth: type === 'uint8' || type === 'uint16' ? type : 'float32',
    channels: (shown === 4 || alphaBand(layout) === undefined ? shown : shown + 1) as Header['channels'],
    cmyk: colours === 4,
    storage: compression === COMPRESSION.none ? 'uncompressed' : undefined,
    bits: numberOf(directory, TAG.bitsPerSample, 1),
    layout,
  };
}
