import { InputError } from './errors.js';

export const MAX_FRAMES = 20_000;
const MAX_PIXELS = 500_000_000;
const MAX_SIDE = 65_535;
/** One allocation is capped near 2 GiB in Electron. */
const MAX_BYTES = 2_000_000_000;

/** Throws the reason, if an image of this size is not taken. */
export function checkSize(width: number, height: number, bytesPerPixel: number): void {
  if (!(width >= 1 && height >= 1)) throw new Error('its header gives no size');
  const over = (limit: string) =>
    new InputError(`it is ${width}x${height} pixels, over the limit of ${limit}`);
  if (width * height > MAX_PIXELS) throw over(`${MAX_PIXELS / 1e6} megapixels`);
  if (Math.max(width, height) > MAX_SIDE) throw over(`${MAX_SIDE} pixels a side`);
  if (width * height * bytesPerPixel > MAX_BYTES) throw over(`${MAX_BYTES / 1e9} GB of pixels a frame`);
}

/** In pixels, of the formats that are written. */
export const LARGEST_SIDE = { jpeg: 65500, webp: 16383, png: Infinity, tiff: Infinity };
