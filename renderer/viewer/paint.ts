import { underLight } from '../rti/surface-picture.js';
import { useView } from '../state/view.js';
import type { Placement } from './camera.js';
import type { Pane } from './picture-loader.js';
import type { Picture } from './picture.js';

/** From this magnification on, pixels are drawn as squares. */
const CRISP_ZOOM = 2;

function boxOf({ grid }: Picture, { left, top, zoom }: Placement): [number, number, number, number] {
  const [x, y] = [Math.round(left + grid.left * zoom), Math.round(top + grid.top * zoom)];
  const right = Math.round(left + (grid.left + grid.width * grid.step) * zoom);
  const bottom = Math.round(top + (grid.top + grid.height * grid.step) * zoom);
  return [x, y, right - x, bottom - y];
}

function paintPicture(context: CanvasRenderingContext2D, picture: Picture, placement: Placement): void {
  const box = boxOf(picture, placement);
  context.imageSmoothingEnabled = picture.grid.step > 1 || placement.zoom < CRISP_ZOOM;
  context.clearRect(...box);
  context.drawImage(underLight(picture, useView.getState().lighting), ...box);
}

/** Draws one pane, or two that meet at `split` of the width. */
export function paint(canvas: HTMLCanvasElement, panes: Pane[], placement: Placement, split: number): void {
  const { width, height } = placement.viewport;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d')!;
  context.clearRect(0, 0, width, height);
  const borders = panes.length === 2 ? [0, Math.round(split * width), width] : [0, width];
  panes.forEach(({ backdrop, detail }, index) => {
    context.save();
    context.beginPath();
    context.rect(borders[index]!, 0, borders[index + 1]! - borders[index]!, height);
    context.clip();
    if (backdrop) paintPicture(context, backdrop, placement);
    if (detail) paintPicture(context, detail, placement);
    context.restore();
  });
}
