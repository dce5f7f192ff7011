import { alphaBand, type Bands, copyBand, pickBands, type SampleLayout } from '../bands.js';
import type { Header } from '../formats/format.js';
import { FULL_SCALE, SAMPLE_ARRAYS } from '../samples.js';
import type { Raster } from '../types.js';
import { EXTRA_SAMPLE } from './tags.js';

/** The bands of a gray image that are data, in their mean. */
function mixData(bands: Bands, { extras }: SampleLayout, gray: Raster): void {
  const data = [0, ...extras.flatMap((kind, index) => (kind === EXTRA_SAMPLE.data ? index + 1 : []))];
  if (data.length === 1) return;
  const rounding = gray.samples instanceof Float32Array ? 0 : 0.5;
  for (let from = 0, to = 0; from < bands.samples.length; from += bands.channels, to += gray.channels) {
    let sum = 0;
    for (const band of data) sum += bands.samples[from + band]!;
    gray.samples[to] = sum / data.length + rounding;
  }
}

function throughPalette(indices: Raster, map: Buffer, { channels, depth }: Header): Raster {
  const { width, height } = indices;
  const shown = { width, height, channels, samples: new SAMPLE_ARRAYS[depth](width * height * channels) };
  const entries = Array.from({ length: map.length / 2 }, (_, index) => map.readUInt16LE(2 * index));
  // Old programs fill only the low bytes.
  const shift = depth === 'uint8' && entries.some((entry) => entry > 255) ? 8 : 0;
  for (let colour = 0; colour < (channels < 3 ? 1 : 3); colour++) {
    const start = (colour * entries.length) / 3;
    for (let pixel = 0; pixel < width * height; pixel++) {
      shown.samples[pixel * channels + colour] =
        entries[start + indices.samples[pixel * indices.channels]!]! >> shift;
    }
  }
  if (indices.channels === 2) copyBand(indices, 1, shown, channels - 1);
  return shown;
}

function divideByAlpha({ samples, channels }: Raster, opaque: number): void {
  const isFloat = samples instanceof Float32Array;
  for (let at = 0; at < samples.length; at += channels) {
    const alpha = samples[at + channels - 1]!;
    for (let colour = at; alpha > 0 && colour < at + channels - 1; colour++) {
      const value = (samples[colour]! * opaque) / alpha;
      samples[colour] = isFloat ? value : Math.min(Math.round(value), opaque);
    }
  }
}

/** `snugly` takes white to be just above the values, so that a dim image does not end up squeezed below 65535. */
function invert({ samples, channels }: Raster, full: number, snugly: boolean): void {
  let white = snugly && samples instanceof Uint16Array ? 255 : full;
  for (let at = 0; white < full && at < samples.length; at += channels) {
    while (samples[at]! > white) white = 2 * white + 1;
  }
  for (let at = 0; at < samples.length; at += channels) samples[at] = white - samples[at]!;
}

/** The picture that a viewer would show, as gray or colour with or without alpha. It may use up `bands`. */
export function showBands(bands: Bands, layout: SampleLayout, header: Header, forAligning = false): Raster {
  const { colours, extras, colourMap } = layout;
  const { depth, bits = 8 } = header;
  const alpha = header.cmyk ? undefined : alphaBand(layout);
  const picks = [...Array(colours).keys(), ...(alpha === undefined ? [] : [alpha])];
  const picture = pickBands(bands, picks, depth) as Raster;
  if (colourMap?.isPalette) return throughPalette(picture, colourMap.field.bytes, header);
  if (forAligning && colours === 1) mixData(bands, layout, picture);
  if (bits < 8)
    picture.samples.forEach((value, at, samples) => (samples[at] = (255 * value) / (2 ** bits - 1)));
  if (alpha !== undefined && extras[alpha - colours] === EXTRA_SAMPLE.premultipliedAlpha) {
    divideByAlpha(picture, FULL_SCALE[depth]);
  }
  if (layout.whiteIsZero)
    invert(picture, depth === 'uint16' ? 2 ** bits - 1 : FULL_SCALE[depth], forAligning);
  return picture;
}
