// Chooses how bright each region of a scene is shown. Only the base is compressed, so detail keeps its contrast (Durand
// and Dorsey, 2002). Tones that few regions have give way first (Ward Larson, Rushmeier and Piatko, 1997).
import { quantile } from '../planes/ranks.js';

/** All tones here are in stops from 1. Tables of them reach this far to either side, in so many steps. */
export const [TONE_REACH, TONE_STEPS] = [32, 1024];
export const MIDDLE_GRAY = Math.log2(0.18);

const STEP = (2 * TONE_REACH) / TONE_STEPS;
/** These shares of the picture are darker than its darkest and its brightest regions. Lamps lie beyond. */
const [DARKEST_SHARE, BRIGHTEST_SHARE] = [0.01, 0.995];
/** Those regions are shown within these tones, which leave room for their detail. */
const [DARKEST_TONE, BRIGHTEST_TONE] = [-6.5, 0];
/** A scene that is nearly all dark or all bright is shown up to so many stops off middle gray (Reinhard, 2002). */
const KEY_STOPS = 1.3;
/** A scene of more stops than the first is mostly a night with lamps. Each further stop darkens it by the second. */
const [DAYLIGHT_STOPS, NIGHT_DARKENING] = [8, 0.2];
/** A night's sky is mostly noise and flare, so its darkest regions sink by the first for each such stop, up to the second. */
const [NIGHT_SINKING, DEEPEST_NIGHT] = [0.2, 4];
/** The median is shown no darker than this. */
const DARKEST_KEY = -4.2;
/** A scene that fits gets this contrast, as a camera would give it. */
const STEEPEST = 1.2;
/** No tones get less contrast than this, so that a lamp stays brighter than the wall behind it. */
const FLATTEST = 0.2;
/** The histogram and the contrast are smoothed over so many stops, so that a sky's gradient shows no bands. */
const SMOOTHING_STOPS = 0.8;

export interface ToneMapping {
  /** A region at each step is shown in this tone, before the highlights roll off. */
  tones: Float32Array;
  /** The regions that are shown as middle gray get so many stops brighter. */
  middleGain: number;
}

export const toneAtStep = (step: number) => step * STEP - TONE_REACH;
const stepOf = (tone: number) => Math.min(Math.max(Math.round((tone + TONE_REACH) / STEP), 0), TONE_STEPS);
const sum = (values: Float32Array) => values.reduce((total, value) => total + value, 0);

function smoothed(values: Float32Array): Float32Array {
  const reach = Math.ceil((3 * SMOOTHING_STOPS) / STEP);
  const bell = Float32Array.from({ length: 2 * reach + 1 }, (_, index) =>
    Math.exp(-((((index - reach) * STEP) / SMOOTHING_STOPS) ** 2) / 2),
  );
  const total = sum(bell);
  return values.map(
    (_, at) =>
      bell.reduce((all, weight, index) => all + weight * (values[at + index - reach] ?? values[at]!), 0) /
      total,
  );
}

/** Gives the slopes that go with `claims` and add up to `room` stops, as far as their limits allow. */
function shareOut(claims: Float32Array, room: number): Float32Array {
  const slopesAt = (gain: number) => claims.map((claim) => Math.min(FLATTEST + gain * claim, STEEPEST));
  let gain = 0;
  for (let step = 512; step > 1e-3; step /= 2) if (sum(slopesAt(gain + step)) * STEP <= room) gain += step;
  return slopesAt(gain);
}

/** Gives the tones in which the darkest regions and the median are shown. */
function anchorsOf(darkest: number, middle: number, brightest: number) {
  const range = brightest - darkest;
  const leaning = (2 * middle - darkest - brightest) / (range + 1);
  const night = Math.max(range - DAYLIGHT_STOPS, 0);
  return {
    black: DARKEST_TONE - NIGHT_SINKING * Math.min(night, DEEPEST_NIGHT),
    key: Math.max(MIDDLE_GRAY + KEY_STOPS * leaning - NIGHT_DARKENING * night, DARKEST_KEY),
  };
}

/** `regions` are samples of the base. */
export function chooseToneMapping(regions: Float32Array): ToneMapping {
  const [darkest, middle, brightest] = [DARKEST_SHARE, 0.5, BRIGHTEST_SHARE].map((share) =>
    stepOf(regions.length > 0 ? quantile(regions, share) : 0),
  ) as [number, number, number];
  const counts = new Float32Array(TONE_STEPS + 1);
  for (const tone of regions) counts[stepOf(tone)]! += 1 / regions.length;
  const claims = smoothed(counts).map(Math.sqrt);
  const { black, key } = anchorsOf(toneAtStep(darkest), toneAtStep(middle), toneAtStep(brightest));

  const slopes = new Float32Array(TONE_STEPS + 1).fill(1).fill(2 * FLATTEST, brightest + 1);
  slopes.set(shareOut(claims.subarray(darkest, middle), key - black), darkest);
  slopes.set(shareOut(claims.subarray(middle, brightest + 1), BRIGHTEST_TONE - key), middle);
  let reached = 0;
  const rising = smoothed(slopes).map((slope) => (reached += slope * STEP));
  const tones = rising.map((tone) => tone - rising[middle]! + key);
  return { tones, middleGain: MIDDLE_GRAY - toneAtStep(tones.findIndex((tone) => tone >= MIDDLE_GRAY)) };
}
