import { grow, intersect, type Rectangle, type Size, whole } from '../pixels/geometry/rectangle.js';
import { halved } from './planes/filters.js';

/** The overview has at most this many pixels: enough to tell a passer-by, and quick to work on. */
const OVERVIEW_PIXELS = 400_000;
/** Larger tiles leave the processor's cache, and smaller ones are mostly margin. */
const USUAL_SIDE = 448;
const SIDE_IN_MARGINS = 8;
const MOST_TILE_BYTES = 48e6;

/** Even a small picture is halved once, so that its finest level is shared among the threads. */
export function overviewHalvings({ width, height }: Size): number {
  return Math.max(1, Math.ceil(Math.log2((width * height) / OVERVIEW_PIXELS) / 2));
}

/** The part of a picture halved so often that lies under an area whose corner is on one of its pixels. */
export const halvedArea = (area: Rectangle, times: number): Rectangle => ({
  left: area.left >> times,
  top: area.top >> times,
  ...halved(area, times),
});

export interface Tile {
  /** What is kept. */
  inner: Rectangle;
  /** What is worked on. */
  outer: Rectangle;
}

export interface Tiling {
  margin: number;
  /** Corners lie on the pixels of a picture halved so often. */
  halvings: number;
  /** Held at once, if that is more than a few. */
  planes?: number;
}

/** Covers `wanted` of a picture. The tiles never depend on the number of threads, so neither does the result. */
export function tilesOf(size: Size, { margin, halvings, planes = 1 }: Tiling, wanted = whole(size)): Tile[] {
  const onGrid = (pixels: number) => Math.ceil(pixels / 2 ** halvings) * 2 ** halvings;
  const side = onGrid(
    Math.min(Math.max(USUAL_SIDE, SIDE_IN_MARGINS * margin), Math.sqrt(MOST_TILE_BYTES / 4 / planes)),
  );
  const tiles: Tile[] = [];
  for (let top = 0; top < size.height; top += side) {
    for (let left = 0; left < size.width; left += side) {
      const square = { left, top, width: side, height: side };
      const inner = intersect(square, wanted);
      if (inner.width && inner.height)
        tiles.push({ inner, outer: intersect(grow(square, onGrid(margin)), whole(size)) });
    }
  }
  return tiles;
}

/** An area, counted from another's corner. */
export const within = (area: Rectangle, { left, top }: Pick<Rectangle, 'left' | 'top'>): Rectangle => ({
  ...area,
  left: area.left - left,
  top: area.top - top,
});
