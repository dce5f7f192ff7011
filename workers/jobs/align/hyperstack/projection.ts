// Makes one picture of all the pages of a time point, to align it by.
import type { Raster } from '../../../images/types.js';

/** A channel has dark detail if its values reach this much further below their median than above. */
const DARK_TAIL_RATIO = 1.5;
const TAIL_SHARE = 0.002;
/** No channel counts for more than this many times its noise, so that all clear ones have a like say. */
const CLEAREST = 10;

/** Calls back with each pixel's brightness. */
function eachBrightness({ samples, channels }: Raster, use: (value: number, pixel: number) => void): void {
  for (let at = 0, pixel = 0; at < samples.length; at += channels, pixel++) {
    use(channels < 3 ? samples[at]! : (samples[at]! + samples[at + 1]! + samples[at + 2]!) / 3, pixel);
  }
}

export function probe(raster: Raster, count: number): number[] {
  const probes: number[] = [];
  const step = Math.ceil((raster.width * raster.height) / count) | 1;
  eachBrightness(
    raster,
    (value, pixel) => pixel % step === 0 && Number.isFinite(value) && probes.push(value),
  );
  return probes;
}

/** -1 for dark things on a bright ground, as in transmitted light, and 1 for the opposite, as in fluorescence. */
export function polarityOf(probes: number[]): 1 | -1 {
  const sorted = Float32Array.from(probes).sort();
  const at = (share: number) => sorted[Math.floor(share * (sorted.length - 1))]!;
  return at(0.5) - at(TAIL_SHARE) > DARK_TAIL_RATIO * (at(1 - TAIL_SHARE) - at(0.5)) ? -1 : 1;
}

/** Keeps each pixel's strongest signal among the slices. A mean would drown a small spot that is in one of them. */
export function addSlice(strongest: Float32Array, slice: Raster, polarity: number): void {
  eachBrightness(slice, (value, pixel) => {
    if (polarity * value > strongest[pixel]! && Number.isFinite(value)) strongest[pixel] = polarity * value;
  });
}

/** Adds a channel in units of its noise, so that an empty one does little harm. Pixels with no value add nothing. */
export function addChannel(sum: Float32Array, channel: Float32Array): void {
  let [count, total, squares, roughness] = [0, 0, 0, 0];
  for (let at = 1; at < channel.length - 1; at++) {
    const value = channel[at]!;
    const bend = channel[at - 1]! - 2 * value + channel[at + 1]!;
    if (!Number.isFinite(bend)) continue;
    count++;
    total += value;
    squares += value * value;
    roughness += Math.abs(bend);
  }
  const mean = total / count;
  // The mean size of a second difference of white noise is about twice its deviation.
  const unit = Math.max(
    roughness / count / 2,
    Math.sqrt(Math.max(squares / count - mean * mean, 0)) / CLEAREST,
  );
  if (!(unit > 0)) return;
  for (let at = 0; at < sum.length; at++)
    if (channel[at]! > -Infinity) sum[at]! += (channel[at]! - mean) / unit;
}

export function toSixteenBits(sum: Float32Array): Uint16Array {
  let [low, high] = [Infinity, -Infinity];
  for (let at = 0; at < sum.length; at++) {
    if (sum[at]! < low) low = sum[at]!;
    if (sum[at]! > high) high = sum[at]!;
  }
  const gain = high > low ? 65535 / (high - low) : 0;
  const samples = new Uint16Array(sum.length);
  for (let at = 0; at < sum.length; at++) samples[at] = (sum[at]! - low) * gain;
  return samples;
}
