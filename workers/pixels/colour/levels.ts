// How far a stack's values reach, and where its sensor is full.
import type { Sensor } from '../../images/formats/format.js';
import { depthOf, FULL_SCALE } from '../../images/samples.js';
import type { Raster } from '../../images/types.js';

export interface Levels {
  /** The greatest value, where a sample's full scale is 1. */
  peak: number;
  /** The share of a sensor's declared range that its values reach, strays apart. */
  reach?: number;
  /** The share at which they pile up at the end of that reach, if they do. */
  plateau?: number;
}

const BINS = 512;
/** A full sensor's values scatter by about 1%, in this many bins. */
const PLATEAU_BINS = 6;
/** A plateau holds this many times the values of an equal stretch below it. */
const PILE_UP = 4;
const LEAST_PILE = 12;
/** Demosaicing overshoots at a highlight's edge, for up to this share of its pixels. */
const OVERSHOOT_SHARE = 0.1;
/** No sensor is known to fill up below this share of its declared range. */
const LOWEST_SATURATION = 0.5;
/** Hot pixels, and what demosaicing overshoots around glints, are fewer than this share of all. */
const STRAY_SHARE = 2e-4;
/** The colours and frames of one sensor fill up within this share of each other. */
const SAME_LEVEL = 0.04;

const sum = (counts: Uint32Array, from: number, to?: number) =>
  counts.subarray(from, to).reduce((total, count) => total + count, 0);

function levelsOfColour(counts: Uint32Array): { reach: number; plateau?: number } {
  const strays = STRAY_SHARE * sum(counts, 0);
  for (let start = BINS + 1 - PLATEAU_BINS; start >= LOWEST_SATURATION * BINS; start--) {
    const [pile, above] = [sum(counts, start, start + PLATEAU_BINS), sum(counts, start + PLATEAU_BINS)];
    const usual = sum(counts, start - 4 * PLATEAU_BINS, start) / 4;
    const isWhole = counts[start - 1]! < pile / PLATEAU_BINS / 2;
    if (!isWhole || pile < Math.max(PILE_UP * usual, LEAST_PILE)) continue;
    if (above > OVERSHOOT_SHARE * pile + strays) break;
    // The level is where the pile begins, so that all of it counts as full.
    while (counts[start]! < pile / PLATEAU_BINS / 2) start++;
    return { reach: start / BINS, plateau: start / BINS };
  }
  let bin = BINS;
  for (let above = counts[bin]!; bin > 0 && above <= strays;) above += counts[--bin]!;
  return { reach: bin / BINS };
}

/** Takes the lowest plateau that none of the others reaches beyond. */
function lowestPlateau(all: Omit<Levels, 'peak'>[]): number | undefined {
  const reach = Math.max(...all.map((each) => each.reach ?? 0));
  const plateaus = all.flatMap(({ plateau }) => (plateau && plateau > reach - SAME_LEVEL ? plateau : []));
  return plateaus.length > 0 ? Math.min(...plateaus) : undefined;
}

function sensorLevels({ samples, channels }: Raster, { range }: Sensor): Levels {
  const colours = Array.from({ length: channels }, (_, colour) => {
    const counts = new Uint32Array(BINS + 1);
    const scale = (BINS * range[colour]!) / 65535;
    // The tenth keeps a white that was rounded down in its own bin.
    for (let at = colour; at < samples.length; at += channels)
      counts[Math.min(samples[at]! * scale + 0.1, BINS) | 0]!++;
    return levelsOfColour(counts);
  });
  return { peak: 1, reach: Math.max(...colours.map(({ reach }) => reach)), plateau: lowestPlateau(colours) };
}

export function measureLevels(raster: Raster, sensor?: Sensor): Levels {
  const { samples, channels } = raster;
  if (sensor) return sensorLevels(raster, sensor);
  if (samples instanceof Uint8Array) return { peak: 1 };
  let peak = 0;
  for (let colour = 0; colour < (channels < 3 ? 1 : 3); colour++) {
    for (let at = colour; at < samples.length; at += channels)
      if (samples[at]! > peak && samples[at]! < Infinity) peak = samples[at]!;
  }
  return { peak: peak / FULL_SCALE[depthOf(samples)] };
}

/** The share of its declared range at which the stack's sensor is full. That differs between sensitivities. */
export function saturationOf(frames: { sensor?: Sensor; levels?: Levels }[]): number {
  const at = (iso?: number) => frames.flatMap(({ sensor, levels }) => (sensor?.iso === iso && levels) || []);
  const sensitivities = new Set(frames.map(({ sensor }) => sensor?.iso));
  return Math.min(...[...sensitivities].map((iso) => lowestPlateau(at(iso)) ?? 1));
}
