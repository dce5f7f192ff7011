import type { Motion } from '../../../messages/alignment.js';
import type { PictureSettings } from '../../../messages/merge.js';
import type { Rectangle } from '../geometry/rectangle.js';
import { choose, clamp, distance, fold, add, less, multiply } from '../planes/arithmetic.js';
import type { Plane } from '../planes/heap.js';
import { type Conversion, convertPlanes } from '../colour/convert.js';
import { heapRaster, planesOf, readPlanes, readRaster, samplesOf } from '../planes/transfer.js';
import { isUnmoved } from '../geometry/motion.js';
import type { Sheet } from '../sheet.js';
import { resampleArea, sourceOf } from './resample-area.js';

/** Part of an aligned frame, from 0 to 1 unless it holds floats. The planes are the reader's to change. */
export interface Layer {
  colours: Plane[];
  /** How much of each pixel the frame has, from 0 to 1. It has all if this is absent. */
  cover?: Plane;
}

const hasAlpha = ({ channels }: Sheet) => channels % 2 === 0;

const liesIn = ({ left, top, width, height }: Rectangle, sheet: Sheet) =>
  Math.min(left, top) >= 0 &&
  Math.min(width, height) > 0 &&
  left + width <= sheet.width &&
  top + height <= sheet.height;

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
  const withCover = hasAlpha(sheet) || !liesIn(sourceOf(motion, area, sheet), sheet);
  const form = {
    ...area,
    channels: (colours + Number(withCover)) as Sheet['channels'],
    depth: 'float32' as const,
  };
  const read = (window: Rectangle) =>
    conversion
      ? { ...window, channels: sheet.channels, samples: samplesOf(readConverted(window), 'float32') }
      : readRaster(sheet, window);
  const { matrix, field } = motion;
  const planes = planesOf(form, () =>
    resampleArea({ ...sheet, read }, { matrix, field, filter }, area, heapRaster(form)),
  );
  return layerOf(planes, withCover, sheet, isOriginal);
}
