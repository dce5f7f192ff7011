import { decodeSrgb } from '../../images/colour/curves.js';
import { readProfile } from '../../images/colour/profile.js';
import type { Raster } from '../../images/types.js';

/** Steps of light, fine enough to tell sRGB's darkest bytes apart. */
const LEVELS = 2 ** 15;
/** Red, green and blue weigh as they do in `brightness`. */
const SHARES = [0.299, 0.587, 0.114];

/** The gray of the same light as RGB of 8 bits, in its own memory. Other rasters come back as they are. */
export function toGray(raster: Raster, isLinear: boolean, profile?: Uint8Array): Raster {
  const { samples, channels } = raster;
  if (channels !== 3 || !(samples instanceof Uint8Array)) return raster;
  const toLight = isLinear
    ? (value: number) => value
    : ((profile && readProfile(profile).curve) ?? decodeSrgb);
  const lightOf = (byte: number) =>
    Math.round(LEVELS * Math.min(Math.max(toLight(Math.min(byte / 255, 1)), 0), 1));
  const [red, green, blue] = SHARES.map((share) =>
    Uint16Array.from({ length: 256 }, (_, byte) => Math.round(share * lightOf(byte))),
  ) as [Uint16Array, Uint16Array, Uint16Array];
  const bytes = new Uint8Array(LEVELS + SHARES.length);
  for (let byte = 1; byte < 256; byte++) bytes.fill(byte, lightOf(byte - 0.5));
  const pixels = samples.length / 3;
  for (let to = 0, from = 0; to < pixels; to++, from += 3)
    samples[to] = bytes[red[samples[from]!]! + green[samples[from + 1]!]! + blue[samples[from + 2]!]!]!;
  return { ...raster, channels: 1, samples: samples.subarray(0, pixels) };
}
