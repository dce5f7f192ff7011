import type { WhiteBalance } from '../../../messages/export.js';
import { D65, GAMUTS, unadapted, xyzOf } from '../../images/colour/gamut.js';
import {
  applied,
  type ColourMatrix,
  diagonal,
  inverse,
  product,
  type Triple,
  triple,
} from '../../images/colour/matrix.js';
import type { Header, Sensor } from '../../images/formats/format.js';

/** Lamps glow as black bodies up to here, and from the second temperature on, light is taken as daylight. */
const [WARMEST_DAYLIGHT, PURE_DAYLIGHT] = [4000, 5000];

const polynomial = (x: number, ...factors: number[]) => factors.reduce((sum, factor) => sum * x + factor);

/** Krystek's (1985) fit to the black body's colour, in CIE 1960 coordinates. */
function blackBody(kelvin: number): Triple {
  const u =
    polynomial(kelvin, 1.28641212e-7, 1.54118254e-4, 0.860117757) /
    polynomial(kelvin, 7.08145163e-7, 8.42420235e-4, 1);
  const v =
    polynomial(kelvin, 4.20481691e-8, 4.22806245e-5, 0.317398726) /
    polynomial(kelvin, 1.61456053e-7, -2.89741816e-5, 1);
  return xyzOf((3 * u) / (2 * u - 8 * v + 4), (2 * v) / (2 * u - 8 * v + 4));
}

/** The CIE's series D. */
function daylight(kelvin: number): Triple {
  const x =
    kelvin <= 7000
      ? polynomial(1000 / kelvin, -4.607, 2.9678, 0.09911, 0.244063)
      : polynomial(1000 / kelvin, -2.0064, 1.9018, 0.24748, 0.23704);
  return xyzOf(x, polynomial(x, -3, 2.87, -0.275));
}

export const xyzToCamera = ({ neutral, toSrgb }: Sensor): ColourMatrix =>
  inverse(product(unadapted(GAMUTS.srgb), toSrgb, inverse(diagonal(neutral.daylight))));

/** The XYZ of the light that is to come out white. As a colour, it serves for the frames of any camera. */
export function illuminantOf(balance: WhiteBalance, reference: Sensor): Triple {
  if (balance === 'daylight') return D65;
  if (balance === 'shot') return applied(inverse(xyzToCamera(reference)), reference.neutral.shot);
  const share = Math.min(Math.max((balance - WARMEST_DAYLIGHT) / (PURE_DAYLIGHT - WARMEST_DAYLIGHT), 0), 1);
  const [lamp, sky] = [blackBody(balance), daylight(Math.max(balance, WARMEST_DAYLIGHT))];
  return triple((axis) => lamp[axis] + share * (sky[axis] - lamp[axis]));
}

/** Balances a stack by its first RAW frame, so the reference goes first. It warns of a wish that has no effect. */
export function balanceFor(
  frames: { header: Header }[],
  wanted: WhiteBalance | undefined,
  usual: WhiteBalance,
) {
  const sensor = frames.find(({ header }) => header.sensor)?.header.sensor;
  return {
    illuminant: sensor ? illuminantOf(wanted ?? usual, sensor) : D65,
    warning:
      wanted && !sensor
        ? 'The white balance is left as it is: it can be set only for RAW frames.'
        : undefined,
  };
}

/** A sensor's matrix is a poor guess far from daylight, and must not make a colour vanish. */
const LEAST_NEUTRAL = 0.05;

/** What a sensor gives for white under that light, with green as 1. */
export function neutralOf(sensor: Sensor, illuminant: Triple): Triple {
  const response = applied(xyzToCamera(sensor), illuminant);
  return triple((colour) => Math.max(response[colour] / response[1], LEAST_NEUTRAL));
}
