import type { Bands } from '../bands.js';
import { type Directory, numbersOf } from './directory.js';
import type { Column } from './expand-blocks.js';
import { TAG } from './tags.js';

const numbersOr = (directory: Directory, tag: number, usual: number[]) =>
  numbersOf(directory, tag).length === usual.length ? numbersOf(directory, tag) : usual;

/** How many pixels across and down share their colour. */
export const subsamplingOf = (directory: Directory) =>
  numbersOr(directory, TAG.ycbcrSubsampling, [2, 2]) as [number, number];

/**
 * Gives each pixel of a column its three samples. Subsampled data comes in units: the brightness of a few pixels,
 * then their two colour differences.
 */
export function spreadUnits(units: Buffer, column: Column, [across, down]: [number, number]): Uint8Array {
  const { width, rows, rowBytes } = column;
  const samples = new Uint8Array(3 * width * rows * down);
  const unitBytes = across * down + 2;
  for (let y = 0, to = 0; y < rows * down; y++) {
    for (let x = 0; x < width; x++) {
      const unit = Math.floor(y / down) * rowBytes + Math.floor(x / across) * unitBytes;
      samples[to++] = units[unit + (y % down) * across + (x % across)]!;
      samples[to++] = units[unit + unitBytes - 2]!;
      samples[to++] = units[unit + unitBytes - 1]!;
    }
  }
  return samples;
}

/** A plane of colour differences at the size of the brightness. */
export function enlargePlane(
  plane: Bands,
  width: number,
  height: number,
  [across, down]: [number, number],
): Bands {
  const samples = new Uint8Array(width * height);
  for (let y = 0, to = 0; y < height; y++) {
    const row = Math.floor(y / down) * plane.width;
    for (let x = 0; x < width; x++) samples[to++] = plane.samples[row + Math.floor(x / across)]!;
  }
  return { width, height, channels: 1, samples };
}

/** In place, for bytes, by the file's own weights and ranges. */
export function ycbcrToRgb({ samples, channels }: Bands, directory: Directory): void {
  const [ofRed, ofGreen, ofBlue] = numbersOr(directory, TAG.ycbcrCoefficients, [0.299, 0.587, 0.114]) as [
    number,
    number,
    number,
  ];
  const ranges = numbersOr(directory, TAG.referenceBlackWhite, [0, 255, 128, 255, 128, 255]);
  const scaled = (at: number, band: number) =>
    ((samples[at + band]! - ranges[2 * band]!) * (band ? 127 : 255)) /
    (ranges[2 * band + 1]! - ranges[2 * band]!);
  const rgb = new Uint8ClampedArray(samples.buffer, samples.byteOffset, samples.length);
  for (let at = 0; at < rgb.length; at += channels) {
    const luma = scaled(at, 0);
    const blue = luma + scaled(at, 1) * (2 - 2 * ofBlue);
    const red = luma + scaled(at, 2) * (2 - 2 * ofRed);
    rgb[at] = red;
    rgb[at + 1] = (luma - ofRed * red - ofBlue * blue) / ofGreen;
    rgb[at + 2] = blue;
  }
}
