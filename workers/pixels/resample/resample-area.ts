// Resamples from a picture that is too large to read whole.
import type { Motion } from '../../../messages/alignment.js';
import type { Raster } from '../../images/types.js';
import { betweenLattices, extentThrough } from '../geometry/motion.js';
import { areaOf, grow, intersect, type Rectangle, type Size, whole } from '../geometry/rectangle.js';
import { resample, type Resampling } from './resample.js';

/** This allows for Lanczos' three pixels, and one for rounding. */
const FILTER_REACH = 4;

/** Gives the pixels of a picture between which an area lies. They may reach a little outside the picture. */
export function sourceOf({ matrix, field }: Motion, area: Rectangle, picture: Size): Rectangle {
  const shifts = field ? [...field.x, ...field.y] : [];
  const { left, top, width, height } = grow(
    area,
    shifts.reduce((most, shift) => Math.max(most, Math.abs(shift)), 0),
  );
  const extent = extentThrough(matrix, [left, top, left + width - 1, top + height - 1]);
  if (!extent) return grow(whole(picture), 1);
  const [x, y, right, bottom] = extent;
  const [first, upper] = [Math.floor(Math.max(x, -FILTER_REACH)), Math.floor(Math.max(y, -FILTER_REACH))];
  const [last, lower] = [
    Math.ceil(Math.min(right, picture.width)),
    Math.ceil(Math.min(bottom, picture.height)),
  ];
  return { left: first, top: upper, width: last - first + 1, height: lower - upper + 1 };
}

/** Fills `target` with an area as a picture shows it under a motion. `read` is asked for the part that this takes. */
export function resampleArea(
  picture: Size & { read(window: Rectangle): Raster },
  how: Omit<Resampling, 'source'>,
  area: Rectangle,
  target: Raster,
): Raster {
  const window = intersect(grow(sourceOf(how, area, picture), FILTER_REACH), whole(picture));
  const { matrix } = betweenLattices(
    { matrix: how.matrix },
    { left: 0, top: 0, step: 1 },
    { ...window, step: 1 },
  );
  if (areaOf(window) > 0) resample({ ...how, matrix, source: picture.read(window) }, target, area);
  else target.samples.fill(0);
  return target;
}
