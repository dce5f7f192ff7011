// Turns a profile's colours into sRGB, which the page's canvas hands on to the monitor's own profile.
import { primariesOf, toneCurveOf } from '../../images/colour/profile.js';
import { decodeSrgb, encodeSrgb } from '../../images/colour/curves.js';

/** From XYZ under D50. */
const XYZ_TO_SRGB = [
  [3.13386, -1.61687, -0.49061],
  [-0.97877, 1.91614, 0.03345],
  [0.07195, -0.22899, 1.40524],
];
const LIGHT_STEPS = 8191;
/** Profiles that differ less than this from sRGB are some maker's sRGB. */
const TOLERANCE = 0.004;

export interface ScreenConversion {
  /** The light of each byte. Absent if it is sRGB's. */
  light?: Float32Array;
  /** From the profile's red, green and blue to the screen's, row after row. */
  matrix: number[];
}

const SRGB_LIGHT = Float32Array.from({ length: 256 }, (_, value) => decodeSrgb(value / 255));
let encoding: Uint8Array | undefined;

/** Nothing for sRGB, or for a profile of tables. A linear frame `isShownEncoded` already, whatever its curve. */
export function screenConversion(profile: Buffer, isShownEncoded: boolean): ScreenConversion | undefined {
  const [primaries, curve] = [primariesOf(profile), !isShownEncoded && toneCurveOf(profile)];
  const identity = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const matrix = primaries
    ? XYZ_TO_SRGB.flatMap((row) =>
        primaries.map((xyz) => row.reduce((sum, factor, axis) => sum + factor * xyz[axis]!, 0)),
      )
    : identity;
  const light = curve ? SRGB_LIGHT.map((_, value) => curve(value / 255)) : undefined;
  const isNear = (values: ArrayLike<number>) => (value: number, index: number) =>
    Math.abs(value - values[index]!) < TOLERANCE;
  return matrix.every(isNear(identity)) && (!light || light.every(isNear(SRGB_LIGHT)))
    ? undefined
    : { light, matrix };
}

/** Converts RGBA in place. What sRGB cannot show is clipped. */
export function toScreen(pixels: Uint8ClampedArray, conversion?: ScreenConversion): void {
  if (!conversion) return;
  const { light = SRGB_LIGHT, matrix } = conversion;
  encoding ??= Uint8Array.from({ length: LIGHT_STEPS + 1 }, (_, step) =>
    Math.round(255 * encodeSrgb(step / LIGHT_STEPS)),
  );
  for (let at = 0; at < pixels.length; at += 4) {
    const [red, green, blue] = [light[pixels[at]!]!, light[pixels[at + 1]!]!, light[pixels[at + 2]!]!];
    for (let colour = 0; colour < 3; colour++) {
      const mixed =
        matrix[3 * colour]! * red + matrix[3 * colour + 1]! * green + matrix[3 * colour + 2]! * blue;
      pixels[at + colour] = encoding[Math.round(LIGHT_STEPS * Math.min(Math.max(mixed, 0), 1))]!;
    }
  }
}
