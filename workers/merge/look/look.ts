// Gives a merged bracket its look. A pixel needs only its own value and the base, so tiles and views of any size agree.
import type { Look } from '../../../messages/look.js';
import { inverseByRoot } from '../../pixels/colour/encoding.js';
import {
  add,
  complement,
  distance,
  divide,
  exponential,
  least,
  lookUp,
  most,
  multiply,
  multiplyAdd,
  subtract,
  type Table,
} from '../../pixels/planes/arithmetic.js';
import { type Plane, withScratch } from '../../pixels/planes/heap.js';
import { type Base, baseAt, luminance, stopsOf } from './base.js';
import { brighten, saturate } from './colours.js';
import type { Places } from './smooth-map.js';
import { TONE_REACH, TONE_STEPS, toneAtStep } from './tone-mapping.js';

/** At 100, each control moves regions by `stops`. It fades in `from` one tone `to` another, too gently to reverse any. */
const HIGHLIGHTS = { stops: 1.2, from: -3.5, to: 0 };
const SHADOWS = { stops: 2, from: -1.5, to: -7 };
/** At 100 detail gains the first share of its contrast, and at -100 it loses the second. */
const [MORE_DETAIL, LESS_DETAIL] = [1, 0.6];
/** Detail of so many stops gains only half as much, since it may be an edge. */
const STRONG_DETAIL = 1;
/** White is spared most of what darkens its region, or a lamp would turn gray. */
const WHITE_SPARED = 0.85;
/** A camera's curve adds contrast and colour, which radiance has lost. Tone mapping gives back these shares. */
const TONE_MAPPED = { detail: 0.45, saturation: 0.08 };

/** A look, made ready for one picture. It is plain data. */
export interface PreparedLook {
  base: Base;
  /** The picture's values have this curve. Light that is tone-mapped gets it. */
  curve: Table;
  fromRoots: Table;
  /** A region of each tone gets so many stops brighter. */
  gains: Table;
  exposure: number;
  detail: number;
  saturation: number;
}

function shiftOf({ stops, from, to }: typeof SHADOWS, amount: number, tone: number): number {
  const share = Math.min(Math.max((tone - from) / (to - from), 0), 1);
  return (amount / 100) * stops * share ** 2 * (3 - 2 * share);
}

export function prepareLook(look: Look, base: Base, curve: Table): PreparedLook {
  const { exposure = 0, highlights = 0, shadows = 0, localContrast = 0, saturation = 0 } = look;
  const own = base.toneMapping ? TONE_MAPPED : { detail: 0, saturation: 0 };
  const gains = new Float32Array(TONE_STEPS + 1).map((_, step) => {
    const tone = (base.toneMapping?.tones[step] ?? toneAtStep(step)) + exposure;
    return tone + shiftOf(HIGHLIGHTS, highlights, tone) + shiftOf(SHADOWS, shadows, tone) - toneAtStep(step);
  });
  return {
    base,
    curve,
    fromRoots: inverseByRoot(curve),
    gains,
    exposure,
    detail: own.detail + (localContrast / 100) * (localContrast > 0 ? MORE_DETAIL : LESS_DETAIL + own.detail),
    saturation: (1 + own.saturation) * (1 + saturation / 100) - 1,
  };
}

/** Gives how many stops brighter each pixel gets. */
function gainOf(gray: Plane, { base, gains, detail }: PreparedLook, places: Places): Plane {
  const stops = stopsOf(gray, base.floor);
  const region = baseAt(base, stops, places);
  const gain = lookUp(multiplyAdd(region, 0.5 / TONE_REACH, 0.5), gains);
  if (detail === 0) return gain;
  const own = subtract(stops, region, stops);
  const damping = multiplyAdd(distance(own, 0, region), 1 / STRONG_DETAIL, 1, region);
  return multiplyAdd(divide(own, damping, own), detail, gain, gain);
}

/** A finished picture's highlights bend just enough that white stays white, and so not at all without a gain. */
function bendFor(gain: Plane, exposure: number): Plane {
  const darkening = add(gain, -Math.min(exposure, 0));
  multiply(least(darkening, 0, darkening), WHITE_SPARED, darkening);
  const peak = most(gain, darkening, darkening);
  return complement(exponential(multiply(peak, -2, peak), peak), peak);
}

/** Changes gray or RGB in place. They lie at `places`, and are light if the base has a tone mapping. */
export function applyLook(colours: Plane[], look: PreparedLook, places: Places): void {
  const isLight = look.base.toneMapping !== undefined;
  withScratch(() => {
    if (!isLight) for (const plane of colours) lookUp(plane, look.curve, plane);
    const gray = luminance(colours);
    const gain = gainOf(gray, look, places);
    const bend = isLight ? 1 : bendFor(gain, look.exposure);
    brighten(colours, gray, exponential(gain, gain), bend);
    saturate(colours, gray, look.saturation);
    for (const plane of colours) lookUp(plane, look.fromRoots, plane);
  });
}
