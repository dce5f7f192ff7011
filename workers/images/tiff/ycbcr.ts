import type { Raster } from '../types.js';
import { type Directory, numberOf, numbersOf } from './directory.js';
import { COMPRESSION, PHOTOMETRIC, TAG } from './tags.js';

/** libvips converts YCbCr only where it is subsampled or held as JPEG. */
export function arrivesAsYcbcr(directory: Directory): boolean {
  return (
    numberOf(directory, TAG.photometric) === PHOTOMETRIC.ycbcr &&
    numberOf(directory, TAG.compression) !== COMPRESSION.jpeg &&
    numbersOf(directory, TAG.ycbcrSubsampling).join() === '1,1'
  );
}

/** In place, for three channels of bytes. */
export function ycbcrToRgb({ samples }: Raster): void {
  const rgb = new Uint8ClampedArray(samples.buffer, samples.byteOffset, samples.length);
  for (let at = 0; at < rgb.length; at += 3) {
    const [luma, blue, red] = [rgb[at]!, rgb[at + 1]! - 128, rgb[at + 2]! - 128];
    rgb[at] = luma + 1.402 * red;
    rgb[at + 1] = luma - 0.344136 * blue - 0.714136 * red;
    rgb[at + 2] = luma + 1.772 * blue;
  }
}
