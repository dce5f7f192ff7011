// Turns a profile's colours into sRGB, which the page's canvas hands on to the monitor's own profile.
import { decodeSrgb, encodeSrgb } from '../../images/colour/curves.js';
import { between, GAMUTS } from '../../images/colour/gamut.js';
import { readProfile } from '../../images/colour/profile.js';

const LIGHT_STEPS = 8191;
/** Profiles that differ less than this from sRGB are some maker's sRGB. */
const TOLERANCE = 0.004;

export interface ScreenConversion {
  /** The light of each byte. Absent if it is sRGB's. */
  light?: Float32Array;
  /** It leads from the profile's red, green and blue to the screen's, row after row. */
  matrix: number[];
}

const SRGB_LIGHT = Float32Array.from({ length: 256 }, (_, value) => decodeSrgb(value / 255));
let encoding: Uint8Array | undefined;

/** Gives nothing for sRGB, or for a profile of tables. A linear frame `isShownEncoded` already, whatever its curve. */
export function screenConversion(
  profile: Uint8Array | undefined,
  isShownEncoded: boolean,
): ScreenConversion | undefined {
  const { gamut = GAMUTS.srgb, curve } = profile ? readProfile(profile) : {};
  const light = curve && !isShownEncoded ? SRGB_LIGHT.map((_, value) => curve(value / 255)) : undefined;
  const hasSrgbCurve =
    !light || light.every((each, value) => Math.abs(each - SRGB_LIGHT[value]!) < TOLERANCE);
  return gamut === GAMUTS.srgb && hasSrgbCurve
    ? undefined
    : { light, matrix: between(gamut, GAMUTS.srgb).flat() };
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
