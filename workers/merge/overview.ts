import { type Rectangle, type Size } from '../pixels/geometry/rectangle.js';
import { detailEnergy } from './focus/detail.js';
import { brightness, divide, multiply } from '../pixels/planes/arithmetic.js';
import { splitBands } from './planes/blend.js';
import { copyPart, halved, reduce, reduceBy } from './planes/filters.js';
import { newPlane, type Plane, valuesOf, withScratch } from '../pixels/planes/heap.js';
import { quantile } from './planes/ranks.js';
import type { Layer } from './stack.js';
import { halvedArea, tilesOf, within } from './tiles.js';

/** So much of a picture is taken to be smooth. */
const SMOOTH_SHARE = 0.1;
const NOISE_SAMPLES = 5000;

export interface Overview {
  /** The colours, then the cover if the frame may lack pixels. */
  planes: Plane[];
  detail: Plane;
  noise: number;
}

function reduceLayer({ colours, cover }: Layer, halvings: number): Plane[] {
  if (!cover) return colours.map((plane) => reduceBy(plane, halvings));
  const share = reduceBy(cover, halvings);
  return [...colours.map((plane) => divide(reduceBy(multiply(plane, cover), halvings), share)), share];
}

/** What is clipped has no noise to tell of. */
function noiseOf(detail: Plane): number {
  const values = valuesOf(detail);
  const stride = Math.ceil(values.length / NOISE_SAMPLES);
  const sampled = values.filter((_, index) => index % stride === 0);
  const nothing = 1e-4 * quantile(sampled, 0.9);
  return quantile(
    sampled.filter((value) => value > nothing),
    SMOOTH_SHARE,
  );
}

/** Reduces a frame where it lies, before it is aligned. `count` is the number of its colours and cover. */
export function makeOverview(
  size: Size,
  count: number,
  halvings: number,
  read: (area: Rectangle) => Layer,
): Overview {
  const targets = Array.from({ length: count + 1 }, () => newPlane(halved(size, halvings)));
  for (const { inner, outer } of tilesOf(size, { margin: 3 * 2 ** halvings, halvings })) {
    withScratch(() => {
      const layer = read(outer);
      const { bands } = splitBands(brightness(layer.colours), halvings);
      const parts = [...reduceLayer(layer, halvings), reduce(detailEnergy(bands))];
      const [kept, to] = [halvedArea(within(inner, outer), halvings), halvedArea(inner, halvings)];
      parts.forEach((part, index) => copyPart(part, kept, targets[index], to));
    });
  }
  const detail = targets.pop()!;
  return { planes: targets, detail, noise: noiseOf(detail) };
}
