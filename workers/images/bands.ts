import type { TagValue } from './tiff/directory.js';
import { EXTRA_SAMPLE } from './tiff/tags.js';

export const BAND_ARRAYS = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type BandType = keyof typeof BAND_ARRAYS;
export type Samples =
  Uint8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** Any number of samples for each pixel, interleaved, row after row, with the file's own values. */
export interface Bands {
  width: number;
  height: number;
  channels: number;
  samples: Samples;
}

/** What a TIFF file's header says that its samples are. */
export interface SampleLayout {
  type: BandType;
  /** Gray, RGB or CMYK, which come first. */
  colours: 1 | 3 | 4;
  /** An `EXTRA_SAMPLE` for each further sample. */
  extras: number[];
  planar?: boolean;
  whiteIsZero?: boolean;
  /** How gray values are shown. It is the photometric `palette`, or only advice, as ImageJ gives with 16 bits. */
  colourMap?: { field: TagValue; isPalette: boolean };
  /** The values are labels, between which there is nothing. */
  discrete?: boolean;
}

/** That of gray, RGB or CMYK pixels, of which the first two may have alpha. */
export function plainLayout({
  depth,
  channels,
  cmyk,
}: {
  depth: BandType;
  channels: number;
  cmyk?: boolean;
}): SampleLayout {
  const colours = cmyk ? 4 : channels < 3 ? 1 : 3;
  return { type: depth, colours, extras: channels > colours ? [EXTRA_SAMPLE.alpha] : [] };
}

export const bandCount = ({ colours, extras }: SampleLayout) => colours + extras.length;

export function alphaBand({ colours, extras }: SampleLayout): number | undefined {
  const index = extras.findIndex(
    (kind) => kind === EXTRA_SAMPLE.alpha || kind === EXTRA_SAMPLE.premultipliedAlpha,
  );
  return index < 0 ? undefined : colours + index;
}

export function samplesLike<Like extends Samples>(like: Like, length: number): Like {
  return new (like.constructor as new (length: number) => Like)(length);
}

export function copyBand(from: Bands, fromBand: number, to: Bands, toBand: number): void {
  const [source, target] = [from.samples, to.samples];
  for (let at = fromBand, next = toBand; at < source.length; at += from.channels, next += to.channels) {
    target[next] = source[at]!;
  }
}

/** Some of the bands as `type`. It is `bands` itself if that needs no change. */
export function pickBands(bands: Bands, picks: number[], type: BandType): Bands {
  const { width, height, channels, samples } = bands;
  const areAll = picks.length === channels && picks.every((band, index) => band === index);
  if (areAll && samples instanceof BAND_ARRAYS[type]) return bands;
  const length = width * height * picks.length;
  const picked = { width, height, channels: picks.length, samples: new BAND_ARRAYS[type](length) };
  picks.forEach((band, index) => copyBand(bands, band, picked, index));
  return picked;
}
