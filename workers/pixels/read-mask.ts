import type { Size } from './geometry/rectangle.js';
import { valueRange } from './pyramid/value-range.js';
import { readFrame } from './read-frame.js';
import { InputError } from '../images/errors.js';

/** A pixel is allowed if it is opaque and at least half as bright as the brightest, so masks of 0 and 1 work too. */
export async function readMask(path: string, reference: Size): Promise<Size & { allowed: Uint8Array }> {
  const { raster } = await readFrame({ path });
  const { width, height, channels, samples } = raster;
  if (width !== reference.width || height !== reference.height) {
    throw new InputError(
      `The mask ${path} is ${width}x${height}, but the reference frame is ${reference.width}x${reference.height}.`,
    );
  }
  const halfOpaque = samples instanceof Float32Array ? 0.5 : valueRange(raster).white / 2;
  const brightness = (at: number) => {
    if (channels % 2 === 0 && samples[at + channels - 1]! < halfOpaque) return 0;
    return channels >= 3 ? Math.max(samples[at]!, samples[at + 1]!, samples[at + 2]!) : samples[at]!;
  };
  let brightest = 0;
  for (let at = 0; at < samples.length; at += channels) brightest = Math.max(brightest, brightness(at));
  if (!(brightest > 0))
    throw new InputError(`The mask ${path} is all black or transparent, which leaves nothing to align.`);
  const allowed = new Uint8Array(new SharedArrayBuffer(width * height));
  for (let i = 0; i < allowed.length; i++) allowed[i] = brightness(i * channels) >= brightest / 2 ? 1 : 0;
  return { width, height, allowed };
}
