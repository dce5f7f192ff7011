import type { Motion } from '../../../messages/alignment.js';
import { sampleField } from '../geometry/sample-field.js';
import {
  alphaBand,
  BAND_ARRAYS,
  bandCount,
  type Bands,
  pickBands,
  type SampleLayout,
} from '../../images/bands.js';
import { SAMPLE_ARRAYS } from '../../images/samples.js';
import { EXTRA_SAMPLE } from '../../images/tiff/tags.js';
import type { Raster, SampleDepth } from '../../images/types.js';
import { isWholePixelShift, resample, type Resampling } from './resample.js';

/** What marks the pixels that a frame does not cover. */
export type Blank = 'zero' | 'alpha' | 'nan';

type Origin = { left: number; top: number };
type Renderer = (origin: Origin, width: number, height: number) => Bands;

const LIMITS: Partial<Record<SampleLayout['type'], [number, number]>> = {
  int16: [-(2 ** 15), 2 ** 15 - 1],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
};

/** Keeps every value as it is, which suits labels, and types that floats of 32 bits would round. */
function copyNearest(
  source: Bands,
  { matrix: [u, v, w], field }: Motion,
  target: Bands,
  { left, top }: Origin,
): void {
  const { channels } = source;
  const { width, height } = target;
  const shifts = field && sampleField(field, { left, top, step: 1, width, height });
  for (let down = 0, at = 0, to = 0; down < height; down++) {
    for (let across = 0; across < width; across++, at++, to += channels) {
      const x = left + across + (shifts ? shifts.x[at]! : 0);
      const y = top + down + (shifts ? shifts.y[at]! : 0);
      const depth = w[0] * x + w[1] * y + w[2];
      const column = Math.round((u[0] * x + u[1] * y + u[2]) / depth);
      const row = Math.round((v[0] * x + v[1] * y + v[2]) / depth);
      if (!(depth > 0 && column >= 0 && column < source.width && row >= 0 && row < source.height)) continue;
      const from = (row * source.width + column) * channels;
      for (let band = 0; band < channels; band++) target.samples[to + band] = source.samples[from + band]!;
    }
  }
}

/** Colours go together, weighted by their alpha. Data, and alpha that the colours hold already, go one by one. */
function groupsOf(layout: SampleLayout): number[][] {
  const { colours, extras, type } = layout;
  const alpha = alphaBand(layout);
  const isWeighted =
    alpha !== undefined &&
    extras[alpha - colours] === EXTRA_SAMPLE.alpha &&
    colours < 4 &&
    type in SAMPLE_ARRAYS;
  const first = [...Array(colours).keys(), ...(isWeighted ? [alpha] : [])];
  const others = [...Array(bandCount(layout)).keys()].filter((band) => !first.includes(band));
  return [first, ...others.map((band) => [band])];
}

function place(part: Raster, picks: number[], target: Bands, type: SampleLayout['type']): void {
  const limits = LIMITS[type];
  picks.forEach((band, index) => {
    for (
      let from = index, to = band;
      from < part.samples.length;
      from += part.channels, to += target.channels
    ) {
      const value = part.samples[from]!;
      target.samples[to] = limits ? Math.min(Math.max(Math.round(value), limits[0]), limits[1]) : value;
    }
  });
}

/** `covered` has alpha as its last channel. */
function blankWithNan(covered: Raster, target: Bands): void {
  for (
    let at = covered.channels - 1, to = 0;
    at < covered.samples.length;
    at += covered.channels, to += target.channels
  ) {
    if (covered.samples[at]! < 0.5) target.samples.fill(NaN, to, to + target.channels);
  }
}

/** Gives the function that makes a part of the aligned image. A `blank` other than zero needs a source without alpha. */
export function bandRenderer(
  source: Bands,
  layout: SampleLayout,
  blank: Blank,
  how: Omit<Resampling, 'source'>,
): Renderer {
  const { type } = layout;
  const depth = (type in SAMPLE_ARRAYS ? type : 'float32') as SampleDepth;
  const channels = source.channels + Number(blank === 'alpha');
  const newBands = (width: number, height: number) => ({
    width,
    height,
    channels,
    samples: new BAND_ARRAYS[type](width * height * channels),
  });
  if (layout.discrete || (depth !== type && isWholePixelShift(how))) {
    return (origin, width, height) => {
      how.check?.();
      const target = newBands(width, height);
      if (blank === 'nan') target.samples.fill(NaN);
      copyNearest(source, how, target, origin);
      return target;
    };
  }

  const groups = groupsOf(layout).map((picks) => ({
    picks,
    raster: pickBands(source, picks, depth) as Raster,
  }));
  return (origin, width, height) => {
    how.check?.();
    const parts = groups.map(({ raster }, index) => {
      const count = (raster.channels + Number(index === 0 && blank !== 'zero')) as Raster['channels'];
      const part = {
        width,
        height,
        channels: count,
        samples: new SAMPLE_ARRAYS[depth](width * height * count),
      };
      resample({ ...how, source: raster, cmyk: index === 0 && layout.colours === 4 }, part, origin);
      return part;
    });
    if (parts.length === 1 && depth === type && blank !== 'nan') return parts[0]!;
    const target = newBands(width, height);
    parts.forEach((part, index) => place(part, groups[index]!.picks, target, type));
    if (blank === 'nan') blankWithNan(parts[0]!, target);
    return target;
  };
}
