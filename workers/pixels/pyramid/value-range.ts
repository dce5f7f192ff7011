import type { Size } from '../geometry/rectangle.js';

/** Gray or RGB, with alpha after it where the count is even; interleaved, row after row. */
export interface Pixels extends Size {
  channels: number;
  samples: Uint8Array | Uint16Array | Float32Array;
}

export interface ValueRange {
  black: number;
  white: number;
  /** The smallest difference that the samples record, with the range as 0 to 255. */
  quantum: number;
}

/** No sensor resolves finer than about 12 bits of its range. */
const FINEST_QUANTUM = 1 / 16;
const FLOAT_PROBES = 20_000;
const OUTLIER_SHARE = 0.001;

function colourCount(channels: number): number {
  return channels >= 3 ? 3 : 1;
}

/** Data of 8 to 14 bits is often stored in 16, as it is or scaled up. */
function sixteenBitRange({ samples, channels }: Pixels): ValueRange {
  const seen = new Uint8Array(65536);
  for (let colour = 0; colour < colourCount(channels); colour++) {
    for (let i = colour; i < samples.length; i += channels) seen[samples[i]!] = 1;
  }
  let largest = -Infinity;
  let gap = Infinity;
  for (let value = seen.indexOf(1); value >= 0; value = seen.indexOf(1, value + 1)) {
    gap = Math.min(gap, value - largest);
    largest = value;
  }
  const white = Math.max(2 ** Math.ceil(Math.log2(largest + 1)) - 1, 255);
  return { black: 0, white, quantum: Math.min(Math.max((gap * 255) / white, FINEST_QUANTUM), 1) };
}

/** Floats have no set range, and a few hot pixels must not take all of it. */
function floatRange({ samples, channels }: Pixels): ValueRange {
  const pixels = samples.length / channels;
  const stride = Math.max(pixels / FLOAT_PROBES, 1);
  const probes = [];
  for (let at = 0; at < pixels; at += stride) {
    for (let colour = 0; colour < colourCount(channels); colour++) {
      probes.push(samples[Math.floor(at) * channels + colour]!);
    }
  }
  const sorted = Float32Array.from(probes.filter(Number.isFinite)).toSorted();
  const outliers = Math.floor(sorted.length * OUTLIER_SHARE);
  const black = Math.min(sorted[outliers] ?? 0, 0);
  const white = [sorted.at(-1 - outliers), sorted.at(-1)].find((value) => value! > black) ?? black + 1;
  return { black, white, quantum: FINEST_QUANTUM };
}

export function valueRange(pixels: Pixels): ValueRange {
  if (pixels.samples instanceof Float32Array) return floatRange(pixels);
  if (pixels.samples instanceof Uint16Array) return sixteenBitRange(pixels);
  return { black: 0, white: 255, quantum: 1 };
}
