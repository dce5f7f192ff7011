// How far a stack's values reach, and where its sensor is full.
import type { Sensor } from '../../images/formats/format.js';
import { depthOf, FULL_SCALE } from '../../images/samples.js';
import type { Raster } from '../../images/types.js';

/** How far one colour of a sensor reaches, as a share of its declared range. */
interface Reach {
  level: number;
  /** Its values pile up there. */
  isPile?: boolean;
  /** The pile has no noise, as no light has. */
  isNoiseless?: boolean;
}

export interface Levels {
  /** The greatest value, where a sample's full scale is 1. */
  peak: number;
  hasNan?: boolean;
  /** A sensor has one for each colour. */
  reaches?: Reach[];
}

const BINS = 512;
/** A full sensor's values lie in the first so many bins or, where its photosites differ much, in the second. */
const PILE_WIDTHS = [6, 32];
/** A pile holds this many times the values of an equal stretch below it. */
const PILE_UP = 4;
const LEAST_PILE = 8;
/** Each value is compared with the one so many pixels on. That passes over hot pixels, which demosaicing has widened. */
const STRIDE = 3;
/** Up to these shares of a pile, and of all values, may stray above a level. */
const [PILE_STRAYS, STRAYS] = [0.1, 1e-4];
/** Levels are looked for from the first share of the range. From the second on, they are common, and need less proof. */
const [LOWEST_LEVEL, COMMON_LEVEL] = [0.5, 0.75];
/** The colours and frames of one sensor fill up within this share of each other. */
const SAME_LEVEL = 0.025;
/** Exposures that are so many stops apart cannot give one surface one level. */
const OTHER_EXPOSURE = 0.25;

const sum = (counts: Uint32Array, from: number, to?: number) =>
  counts.subarray(from, to).reduce((total, count) => total + count, 0);

function reachOf(counts: Uint32Array, repeats: Uint32Array): Reach {
  const strays = STRAYS * sum(counts, 0);
  for (const width of PILE_WIDTHS) {
    for (let start = BINS + 1 - width; start >= LOWEST_LEVEL * BINS; start--) {
      const pile = sum(counts, start, start + width);
      const flank = pile / width / 4;
      if (
        counts[start - 1]! >= flank ||
        pile < Math.max(PILE_UP * sum(counts, start - width, start), LEAST_PILE)
      )
        continue;
      if (sum(counts, start + width) > PILE_STRAYS * pile + strays) break;
      const isNoiseless = sum(repeats, start, start + width) > pile / 3;
      // The level is where the pile begins, so that all of it counts as full.
      while (counts[start]! < flank) start++;
      return { level: start / BINS, isPile: true, isNoiseless };
    }
  }
  let bin = BINS;
  for (let above = counts[bin]!; bin > 0 && above <= strays;) above += counts[--bin]!;
  return { level: bin / BINS };
}

function reachesOf({ samples, channels }: Raster, { range }: Sensor): Reach[] {
  return Array.from({ length: channels }, (_, colour) => {
    const [counts, repeats] = [new Uint32Array(BINS + 1), new Uint32Array(BINS + 1)];
    const scale = (BINS * range[colour]!) / 65535;
    for (
      let at = colour, next = at + STRIDE * channels;
      next < samples.length;
      at += channels, next += channels
    ) {
      // The tenth keeps a white that was rounded down in its own bin.
      const bin = Math.min(Math.min(samples[at]!, samples[next]!) * scale + 0.1, BINS) | 0;
      counts[bin]!++;
      if (samples[at] === samples[next]) repeats[bin]!++;
    }
    return reachOf(counts, repeats);
  });
}

export function measureLevels(raster: Raster, sensor?: Sensor): Levels {
  const { samples, channels } = raster;
  if (sensor) return { peak: 1, reaches: reachesOf(raster, sensor) };
  if (samples instanceof Uint8Array) return { peak: 1 };
  let [peak, hasNan] = [0, false];
  for (let colour = 0; colour < (channels < 3 ? 1 : 3); colour++) {
    for (let at = colour; at < samples.length; at += channels) {
      if (!Number.isFinite(samples[at])) hasNan = true;
      else if (samples[at]! > peak) peak = samples[at]!;
    }
  }
  return { peak: peak / FULL_SCALE[depthOf(samples)], hasNan };
}

interface Shot {
  header: { sensor?: Sensor };
  levels: Levels;
  stops?: number;
}

/** An evenly lit backdrop piles up too, but with noise, and at another level in each colour and exposure. */
function provenLevel(shots: Shot[]): number {
  const highest = Math.max(...shots.flatMap(({ levels }) => levels.reaches!.map(({ level }) => level)));
  const full = shots.flatMap(({ levels, stops = NaN }) => {
    const piles = levels.reaches!.filter(({ level, isPile }) => isPile && level > highest - SAME_LEVEL);
    return piles.length > 0 ? { piles, stops } : [];
  });
  const isProven = full.some(
    ({ piles, stops }) =>
      piles.length === 3 ||
      Math.abs(stops - full[0]!.stops) > OTHER_EXPOSURE ||
      piles.some(({ level, isNoiseless }) => isNoiseless && (piles.length > 1 || level >= COMMON_LEVEL)),
  );
  return isProven ? Math.min(...full.flatMap(({ piles }) => piles.map(({ level }) => level))) : 1;
}

/** Gives the share of its declared range at which the stack's sensor is full. That differs between sensitivities. */
export function saturationOf(frames: Shot[]): number {
  const sensitivities = new Set(frames.flatMap(({ header }) => header.sensor?.iso ?? []));
  return Math.min(
    1,
    ...[...sensitivities].map((iso) =>
      provenLevel(frames.filter(({ header }) => header.sensor?.iso === iso)),
    ),
  );
}
