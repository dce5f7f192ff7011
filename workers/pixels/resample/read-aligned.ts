import type { Matrix, Motion } from '../../../messages/alignment.js';
import type { PictureSettings } from '../../../messages/merge.js';
import { areaOf, grow, intersect, type Rectangle, whole } from '../geometry/rectangle.js';
import { choose, clamp, distance, fold, add, less, multiply } from '../planes/arithmetic.js';
import { newPlane, newPlanes, type Plane } from '../planes/heap.js';
import { type Conversion, convertPlanes } from '../colour/convert.js';
import { heapRaster, planesOf, readPlanes, readRaster, samplesOf } from '../planes/transfer.js';
import { isUnmoved } from '../geometry/motion.js';
import type { Sheet } from '../sheet.js';
import { resample } from './resample.js';

/** Part of an aligned frame, from 0 to 1 unless it holds floats. The planes are the reader's to change. */
export interface Layer {
  colours: Plane[];
  /** How much of each pixel the frame has, from 0 to 1. It has all if this is absent. */
  cover?: Plane;
}

/** Lanczos' three pixels, and one for rounding. */
const FILTER_REACH = 4;

const hasAlpha = ({ channels }: Sheet) => channels % 2 === 0;

/** The pixels of a frame between which an area of the reference lies. They may be outside it. */
function sourceOf({ matrix, field }: Motion, area: Rectangle, sheet: Sheet): Rectangle {
  const reach = field
    ? [...field.x, ...field.y].reduce((most, shift) => Math.max(most, Math.abs(shift)), 0)
    : 0;
  const { left, top, width, height } = grow(area, reach);
  const corners = [left, left + width - 1].flatMap((x) =>
    [top, top + height - 1].map((y) => matrix.map(([a, b, c]) => a * x + b * y + c) as Matrix[0]),
  );
  if (corners.some(([, , w]) => w <= 0)) return grow(whole(sheet), 1);
  const [xs, ys] = [corners.map(([x, , w]) => x / w), corners.map(([, y, w]) => y / w)];
  const [x, y] = [Math.floor(Math.min(...xs)), Math.floor(Math.min(...ys))];
  return {
    left: x,
    top: y,
    width: Math.ceil(Math.max(...xs)) - x + 1,
    height: Math.ceil(Math.max(...ys)) - y + 1,
  };
}

const liesIn = (area: Rectangle, sheet: Sheet) => areaOf(intersect(area, whole(sheet))) === areaOf(area);

/** Takes the last plane as the cover if `withCover`. A float that is no number counts as not covered. */
function layerOf(planes: Plane[], withCover: boolean, { depth }: Sheet, mayBeNan: boolean): Layer {
  let cover = withCover ? planes.pop()! : undefined;
  if (depth === 'float32' && mayBeNan) {
    const isFinite = less(distance(fold(planes, add), 0), Infinity);
    for (const plane of planes) choose(isFinite, plane, 0, plane);
    cover = cover ? choose(isFinite, cover, 0, cover) : isFinite;
  }
  // Resampling rings, in alpha too.
  return { colours: planes, cover: cover && clamp(multiply(cover, 1 + 1e-4, cover), 0, 1, cover) };
}

export interface Reading {
  filter: PictureSettings['resampling'];
  /** The sheet is a user's, not one of our making. */
  isOriginal: boolean;
  /** The values are converted before they are resampled. */
  conversion?: Conversion;
  check(): void;
}

/** An area of the reference frame, as a sheet shows it. */
export function readAligned(
  sheet: Sheet,
  motion: Motion,
  area: Rectangle,
  { filter, isOriginal, conversion, check }: Reading,
): Layer {
  check();
  const colours = sheet.channels - Number(hasAlpha(sheet));
  const readConverted = (part: Rectangle) => {
    const planes = readPlanes(sheet, part);
    if (conversion) convertPlanes(planes.slice(0, colours), conversion, sheet.depth === 'float32');
    return planes;
  };
  if (!motion.field && isUnmoved(motion.matrix) && liesIn(area, sheet)) {
    return layerOf(readConverted(area), hasAlpha(sheet), sheet, isOriginal);
  }
  const needed = sourceOf(motion, area, sheet);
  const window = intersect(grow(needed, FILTER_REACH), whole(sheet));
  if (areaOf(window) === 0) return { colours: newPlanes(colours, area, 0), cover: newPlane(area, 0) };

  const withCover = hasAlpha(sheet) || !liesIn(needed, sheet);
  const form = {
    ...area,
    channels: (colours + Number(withCover)) as Sheet['channels'],
    depth: 'float32' as const,
  };
  const [u, v, w] = motion.matrix;
  const from = (row: Matrix[0], origin: number) =>
    row.map((value, index) => value - origin * w[index]!) as Matrix[0];
  const matrix: Matrix = [from(u, window.left), from(v, window.top), w];
  const planes = planesOf(form, () => {
    const target = heapRaster(form);
    const source = conversion
      ? { ...window, channels: sheet.channels, samples: samplesOf(readConverted(window), 'float32') }
      : readRaster(sheet, window);
    resample({ source, matrix, field: motion.field, filter }, target, area);
    return target;
  });
  return layerOf(planes, withCover, sheet, isOriginal);
}
