// The base tells how bright a pixel's region is, without its detail and without crossing edges. It is the fast guided
// filter of He and Sun (2015) on the logarithm of luminance: a smooth slope and offset for each pixel's own value.
import type { Size } from '../../pixels/geometry/rectangle.js';
import {
  add,
  complement,
  divide,
  logarithm,
  most,
  multiply,
  multiplyAdd,
  subtract,
  weighColours,
} from '../../pixels/planes/arithmetic.js';
import { newPlane, type Plane, valuesOf, withScratch } from '../../pixels/planes/heap.js';
import { blur, reduceBy } from '../planes/filters.js';
import { quantile } from '../planes/ranks.js';
import { type Places, type SmoothMap, sampleMap } from './smooth-map.js';
import { chooseToneMapping, type ToneMapping } from './tone-mapping.js';

/** Slope and offset are smooth, so they are kept at the overview halved so often. */
const HALVINGS = 2;
/** Regions have these radii, as shares of the picture's side. Their mean fades out too gently to show as a halo. */
const RADII = [0.012, 0.03, 0.06];
/** A region that varies by more stops than this holds an edge, and one that varies less holds detail. */
const EDGE_STOPS = { picture: 0.55, light: 1.3 };
/** Below this light, a finished picture is noise and rounding. */
const PICTURE_FLOOR = 2 ** -9;
/** In radiance, this darkest share is taken for noise, and so is what lies this far below the median. */
const [NOISE_SHARE, NOISE_OF_MEDIAN] = [0.01, 2 ** -9];
/** These weigh linear red, green and blue (ITU-R BT.709). */
const LUMINANCE = [0.2126, 0.7152, 0.0722];

/** This is plain data, and does not depend on the look. */
export interface Base {
  slope: SmoothMap;
  offset: SmoothMap;
  /** This is added to luminance, so that the noise near black does not count as many stops. */
  floor: number;
  /** Only light that goes beyond white needs one. */
  toneMapping?: ToneMapping;
}

export const luminance = (light: Plane[]) => weighColours(light, LUMINANCE);

export const stopsOf = (gray: Plane, floor: number) => logarithm(add(gray, floor));

export function baseAt({ slope, offset }: Base, stops: Plane, places: Places): Plane {
  return multiplyAdd(stops, sampleMap(slope, places), sampleMap(offset, places));
}

function guidedFilter(stops: Plane, edgeStops: number): [slope: Plane, offset: Plane] {
  const [small, squares] = [reduceBy(stops, HALVINGS), reduceBy(multiply(stops, stops), HALVINGS)];
  const [slope, offset] = [newPlane(small, 0), newPlane(small, 0)];
  for (const radius of RADII) {
    withScratch(() => {
      const times = Math.ceil(radius ** 2 * small.width * small.height);
      const mean = blur(small, times);
      const variance = most(subtract(blur(squares, times), multiply(mean, mean)), 0);
      const share = divide(variance, add(variance, edgeStops ** 2));
      multiplyAdd(blur(share, times), 1 / RADII.length, slope, slope);
      multiplyAdd(blur(multiply(complement(share), mean), times), 1 / RADII.length, offset, offset);
    });
  }
  return [slope, offset];
}

/** Statistics need only some of the pixels. The stride is a prime, so that it does not keep to a few columns. */
const someOf = (plane: Plane) => valuesOf(plane).filter((_, index) => index % 7 === 0);

function floorOf(gray: Plane): number {
  const lit = someOf(gray).filter((value) => value > 0);
  if (lit.length === 0) return PICTURE_FLOOR;
  return Math.max(quantile(lit, NOISE_SHARE) / 2, NOISE_OF_MEDIAN * quantile(lit, 0.5));
}

/** `light` is the merged overview, one of whose pixels stands for `step` of the picture's. */
export function findBase(light: Plane[], step: number, isToneMapped: boolean): Base {
  const gray = luminance(light);
  const floor = isToneMapped ? floorOf(gray) : PICTURE_FLOOR;
  const stops = stopsOf(gray, floor);
  const [slope, offset] = guidedFilter(stops, EDGE_STOPS[isToneMapped ? 'light' : 'picture']).map(
    (plane): SmoothMap => ({
      ...sizeOf(plane),
      step: step * 2 ** HALVINGS,
      values: valuesOf(plane).slice(),
    }),
  ) as [SmoothMap, SmoothMap];
  const base = { slope, offset, floor };
  if (!isToneMapped) return base;
  const regions = someOf(baseAt(base, stops, { ...sizeOf(gray), left: 0, top: 0, step }));
  // What no frame covers is black, and must not count as a shadow.
  const grays = someOf(gray);
  return { ...base, toneMapping: chooseToneMapping(regions.filter((_, index) => grays[index]! > 0)) };
}

const sizeOf = ({ width, height }: Size): Size => ({ width, height });
