import type { Matrix, Motion } from '../../../messages/alignment.js';
import type { ViewGrid } from '../../../messages/view.js';
import type { Raster } from '../../images/types.js';
import { betweenLattices } from '../../pixels/geometry/motion.js';
import { areaOf, type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { readColour } from '../../pixels/pyramid/read-colour.js';
import type { StoredFrame } from '../../pixels/pyramid/stored-frame.js';
import { resampleArea } from '../../pixels/resample/resample-area.js';

/** A loaded frame, with the motion under which it is shown. */
export interface MovedFrame extends Motion {
  frame: StoredFrame;
}

/** Chooses the level whose pixels are about as large as the samples, erring towards the sharper one. */
export function levelFor([a, b, c]: Matrix, step: number, levels: number): number {
  const magnification = Math.sqrt(Math.abs(a[0] * b[1] - a[1] * b[0])) / Math.abs(c[2]);
  const level = Math.floor(Math.log2(step * magnification) + 0.25) || 0;
  return Math.max(0, Math.min(levels - 1, level));
}

/** Fills `target` with the grid's samples of a picture that has been halved `level` times. */
export function sampleGrid(
  picture: Parameters<typeof resampleArea>[0],
  level: number,
  motion: Motion,
  grid: ViewGrid,
  target: Pick<Raster, 'channels' | 'samples'>,
): void {
  const centres = (left: number, top: number, step: number) => ({
    left: left + (step - 1) / 2,
    top: top + (step - 1) / 2,
    step,
  });
  const onGrid = betweenLattices(motion, centres(grid.left, grid.top, grid.step), centres(0, 0, 2 ** level));
  resampleArea(picture, { ...onGrid, filter: 'bilinear' }, whole(grid), { ...grid, ...target });
}

/** Gives the frame as seen through its motion on the grid, as RGBA that is transparent outside the frame. */
export function sampleFrame(
  { frame, ...motion }: MovedFrame,
  grid: ViewGrid,
): Uint8ClampedArray<ArrayBuffer> {
  const level = levelFor(motion.matrix, grid.step, frame.levels.length);
  const read = (window: Rectangle): Raster => ({
    ...window,
    channels: 4,
    samples: new Uint8Array(readColour(frame, level, window).buffer),
  });
  const samples = new Uint8Array(4 * areaOf(grid));
  sampleGrid({ ...frame.levels[level]!, read }, level, motion, grid, { channels: 4, samples });
  return new Uint8ClampedArray(samples.buffer);
}
