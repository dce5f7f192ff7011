import type { Matrix } from '../../messages/alignment.js';
import type { ViewGrid, ViewRequest } from '../../messages/view.js';

export const UNMOVED: Matrix = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

// Bands are small enough to cross to the page in a short task, and to leave the engine soon free for another.
const BAND_PIXELS = 200_000;
const BAND_SAMPLES = 3_000_000;

export interface Order extends ViewRequest {
  frameIds: string[];
}

export interface Picture {
  grid: ViewGrid;
  bitmap: ImageBitmap;
}

/** Has the engine draw a picture, band by band. Null if it cannot, or when `isWanted` says no in between. */
export async function fetchPicture(
  { frameIds, grid, ...request }: Order,
  isWanted: () => boolean,
): Promise<Picture | null> {
  const bandHeight = Math.ceil(Math.min(BAND_PIXELS, BAND_SAMPLES / frameIds.length) / grid.width);
  const canvas = new OffscreenCanvas(grid.width, grid.height);
  const context = canvas.getContext('2d')!;
  for (let row = 0; row < grid.height; row += bandHeight) {
    if (!isWanted()) return null;
    const band = {
      ...grid,
      top: grid.top + row * grid.step,
      height: Math.min(bandHeight, grid.height - row),
    };
    const image = await window.stillstack.view(frameIds, { ...request, grid: band });
    if (!image) return null;
    context.putImageData(new ImageData(image.pixels, image.width, image.height), 0, row);
  }
  return { grid, bitmap: canvas.transferToImageBitmap() };
}
