import type { ViewGrid } from '../../messages/view.js';
import type { Size } from '../state/view.js';
import { clamp, visibleArea, type Placement } from './camera.js';

/** The whole of a picture, made to fit `room`. */
export function overviewGrid(size: Size, room: Size): ViewGrid {
  const step = Math.max(1, size.width / room.width, size.height / room.height);
  const samples = (length: number) => Math.max(1, Math.floor(length / step));
  return { left: 0, top: 0, step, width: samples(size.width), height: samples(size.height) };
}

/** What is in view of a picture: a sample per screen pixel or, when magnified, its own pixels. */
export function visibleGrid(placement: Placement, size: Size): ViewGrid {
  const { zoom, viewport } = placement;
  if (zoom >= 1) {
    const { left, top, right, bottom } = visibleArea(placement, size);
    return { left, top, step: 1, width: right - left, height: bottom - top };
  }
  const hiddenLeft = Math.max(0, -placement.left);
  const hiddenTop = Math.max(0, -placement.top);
  return {
    left: hiddenLeft / zoom,
    top: hiddenTop / zoom,
    step: 1 / zoom,
    width: clamp(Math.round(size.width * zoom) - hiddenLeft, 1, viewport.width - Math.max(0, placement.left)),
    height: clamp(
      Math.round(size.height * zoom) - hiddenTop,
      1,
      viewport.height - Math.max(0, placement.top),
    ),
  };
}

/** Covers the same area with about `mostPixels` samples, if the grid has more. */
export function coarsened(grid: ViewGrid, mostPixels: number): ViewGrid {
  const factor = Math.sqrt((grid.width * grid.height) / mostPixels);
  if (factor <= 1) return grid;
  const samples = (length: number) => Math.max(1, Math.round(length / factor));
  return { ...grid, step: grid.step * factor, width: samples(grid.width), height: samples(grid.height) };
}
