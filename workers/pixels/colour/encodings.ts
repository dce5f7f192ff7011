// The encodings that frames come in, and those that pictures are made in.
import { HDR_PEAK, type ToneCurve, withShoulder } from '../../images/colour/curves.js';
import { D65, type Gamut, GAMUTS } from '../../images/colour/gamut.js';
import { product, type Triple, triple } from '../../images/colour/matrix.js';
import { linearProfile, readProfile, srgbCurveProfile } from '../../images/colour/profile.js';
import type { Sensor } from '../../images/formats/format.js';
import type { FrameFacts } from '../frame-facts.js';
import { tabulate } from '../planes/arithmetic.js';
import { CURVE_STEPS, type Encoding, evenly, SRGB_CURVE } from './encoding.js';
import { neutralOf } from './white-balance.js';

/** Cameras expose middle gray about a stop below 18% of the sensor's range, and their JPEGs make up for it. */
const CAMERA_GAIN = 2;
/** As in a camera's JPEG, the deepest shadows keep this share of their light, and are half way back at this light. */
const [TOE_SHARE, TOE_LIGHT] = [0.5, 0.05];

export interface Interpretation {
  /** The XYZ of the light that a RAW frame is balanced for. */
  illuminant?: Triple;
  /** The share of its declared range at which a sensor is full. */
  saturation?: number;
  /** The user says that the values are proportional to light. */
  isLinear?: boolean;
}

const displayGainOf = (sensor?: Sensor) => (sensor ? CAMERA_GAIN * 2 ** sensor.stops : 1);

const cameraGamut = ({ toSrgb }: Sensor): Gamut => ({
  name: 'camera RGB',
  toXyz: product(GAMUTS.srgb.toXyz, toSrgb),
  white: D65,
});

const neutralFor = ({ header, channels }: FrameFacts, { illuminant = D65 }: Interpretation) =>
  channels < 3 ? evenly(1) : neutralOf(header.sensor!, illuminant);

/** What a frame's decoded values mean. Without a profile they are taken as sRGB's. */
export function ownEncoding(facts: FrameFacts, reading: Interpretation = {}): Encoding {
  const {
    header: { sensor },
    profile,
    tones,
  } = facts;
  if (sensor) {
    const neutral = neutralFor(facts, reading);
    return {
      scale: triple((colour) => sensor.range[colour] / neutral[colour]),
      gamut: cameraGamut(sensor),
      white: (reading.saturation ?? 1) / Math.max(...neutral),
      fullFirst: neutral.indexOf(Math.max(...neutral)),
    };
  }
  const { gamut = GAMUTS.srgb, curve } = profile ? readProfile(profile) : {};
  if (tones === 'linear' || reading.isLinear) return { scale: evenly(1), gamut, profile };
  if (!curve) return { curve: SRGB_CURVE, scale: evenly(1), gamut, profile };
  const peak = tones === 'hdr' ? curve(1) : 1;
  return {
    curve: tabulate((value) => curve(value) / peak, CURVE_STEPS),
    scale: evenly(peak),
    gamut,
    profile,
  };
}

/** A RAW frame's values as a DNG holds them: with no white balance, and 1 at the end of the declared range. */
export function sensorEncoding(facts: FrameFacts, reading: Interpretation): Encoding {
  const neutral = neutralFor(facts, reading);
  const scale = triple((colour) => 1 / neutral[colour]);
  return { scale, gamut: cameraGamut(facts.header.sensor!), isUndeveloped: true };
}

export const linearEncoding = (gamut: Gamut): Encoding => ({
  scale: evenly(1),
  gamut,
  profile: linearProfile(gamut),
});

/** sRGB's curve, up to the light `white`. */
export const srgbEncoding = (gamut: Gamut, white = 1): Encoding => ({
  curve: SRGB_CURVE,
  scale: evenly(white),
  gamut,
  profile: srgbCurveProfile(gamut),
});

/** Finds by halving where a rising function from 0 to 1 has a value. */
function solve(rising: ToneCurve, value: number): number {
  let low = 0;
  for (let step = 0.5; step > 1e-10; step /= 2) if (rising(low + step) <= value) low += step;
  return low;
}

/**
 * A finished picture of a scene's light up to `white`, with highlights that roll off. A sensor's light is brightened
 * and given contrast as a camera would. The profile is that of the screen, so the curve stays in the picture.
 */
export function displayEncoding(gamut: Gamut, white = HDR_PEAK, sensor?: Sensor): Encoding {
  const peak = Math.max(white * displayGainOf(sensor), 1);
  const withToe = (light: number) =>
    sensor ? (light * (light + TOE_SHARE * TOE_LIGHT)) / (light + TOE_LIGHT) : light;
  const onScreen: ToneCurve = (share) => withToe(withShoulder(share * peak, peak)) / withToe(1);
  return { ...srgbEncoding(gamut, white), curve: SRGB_CURVE.map((light) => solve(onScreen, light)) };
}
