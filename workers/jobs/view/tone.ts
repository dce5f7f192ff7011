import type { ViewTone } from '../../../messages/view.js';
import { readColour } from '../../pixels/pyramid/read-colour.js';
import type { StoredFrame } from '../../pixels/pyramid/stored-frame.js';

export const DISPLAY_GAMMA = 2.2;
const EVEN_BRIGHTNESS = 0.42;

/** Gives the brightness of the RGBA pixel that starts at index `at`. */
export function brightnessAt(pixels: Uint8ClampedArray, at: number): number {
  return (pixels[at]! + 2 * pixels[at + 1]! + pixels[at + 2]! + 2) >> 2;
}

/** How many pixels of a small copy of the frame have each brightness. */
function histogram(frame: StoredFrame): number[] {
  const level = Math.max(0, frame.levels.length - 3);
  const colour = readColour(frame, level, { left: 0, top: 0, ...frame.levels[level]! });
  const counts = Array.from({ length: 256 }, () => 0);
  for (let at = 0; at < colour.length; at += 4) {
    if (colour[at + 3]) counts[brightnessAt(colour, at)]!++;
  }
  return counts;
}

function quantile(counts: number[], share: number): number {
  let remaining = share * counts.reduce((sum, count) => sum + count, 0);
  return counts.findIndex((count) => (remaining -= count) <= 0) / 255;
}

/** Takes the frame's shadows to black, its highlights to white and its mean towards a middle gray. */
function evenCurve(frame: StoredFrame): (value: number) => number {
  const counts = histogram(frame);
  const black = quantile(counts, 0.03);
  const range = Math.max(quantile(counts, 0.998) - black, 16 / 255);
  const curve = (value: number, exponent: number) =>
    Math.min(1, Math.max(0, (value - black) / range)) ** exponent;
  let [low, high] = [0.55, 3];
  while (high - low > 0.01) {
    const exponent = (low + high) / 2;
    const excess = counts.reduce(
      (sum, count, value) => sum + count * (curve(value / 255, exponent) - EVEN_BRIGHTNESS),
      0,
    );
    if (excess > 0) low = exponent;
    else high = exponent;
  }
  return (value) => curve(value, low);
}

/** Changes the brightness of samples of `frame`, in place. */
export function applyTone(pixels: Uint8ClampedArray, frame: StoredFrame, { stops, even }: ViewTone): void {
  if (stops === 0 && !even) return;
  const curve = even ? evenCurve(frame) : (value: number) => value;
  const exposure = 255 * 2 ** (stops / DISPLAY_GAMMA);
  // One gain for a pixel's three channels: a curve on each would blow up the colour cast of the shadows.
  const gains = Float32Array.from(
    { length: 256 },
    (_, value) => (exposure * curve(value / 255)) / (value || 1),
  );
  for (let at = 0; at < pixels.length; at += 4) {
    const gain = gains[brightnessAt(pixels, at)]!;
    pixels[at]! *= gain;
    pixels[at + 1]! *= gain;
    pixels[at + 2]! *= gain;
  }
}
