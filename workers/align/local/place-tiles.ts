import { areaOf, type Rectangle } from '../../pixels/geometry/rectangle.js';

/** In a level's pixels. A tile is two by two cells, and each cell gives a reading. */
export const CELL_SIDE = 16;
export const TILE_SIDE = 2 * CELL_SIDE;
export const CELLS = 4;

/** A level that takes more tiles than this to cover, counted over all frames, is sampled. */
const MOST_COVERING = 16_000;
/** A sampled tile needs a patch of its own, and so costs about three times as much. */
const MOST_SAMPLED = 4800;
const FEWEST_SAMPLED_TILES = 300;
/** Covering tiles share a patch in blocks of this many a side. */
const BLOCK_TILES = 12;

export interface Tile {
  left: number;
  top: number;
  /** No two neighbours have the same. */
  fold: number;
}

export interface Tiling {
  /** Tiles that lie together. */
  blocks: Tile[][];
  /** About how far apart readings are, in the level's pixels. */
  pitch: number;
}

/** A place for a tile, and how much the frames shared there at the level above. */
export interface Prospect {
  left: number;
  top: number;
  weight: number;
}

const foldAt = (column: number, row: number) => (column & 1) + 2 * ((column ^ row) & 1);

export function cellsOf({ left, top }: Tile): Rectangle[] {
  return Array.from({ length: CELLS }, (_, cell) => ({
    left: left + (cell & 1) * CELL_SIDE,
    top: top + (cell >> 1) * CELL_SIDE,
    width: CELL_SIDE,
    height: CELL_SIDE,
  }));
}

function cover(bounds: Rectangle, columns: number, rows: number): Tiling {
  const along = (index: number, count: number, length: number) =>
    Math.round((index * (length - TILE_SIDE)) / Math.max(count - 1, 1));
  const blocks: Tile[][] = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const block =
        Math.floor(row / BLOCK_TILES) * Math.ceil(columns / BLOCK_TILES) + Math.floor(column / BLOCK_TILES);
      (blocks[block] ??= []).push({
        left: bounds.left + along(column, columns, bounds.width),
        top: bounds.top + along(row, rows, bounds.height),
        fold: foldAt(column, row),
      });
    }
  }
  return { blocks, pitch: CELL_SIDE };
}

/** The best prospect of each square of a grid. */
function sample(bounds: Rectangle, count: number, prospects: Prospect[]): Tiling {
  const square = Math.sqrt(areaOf(bounds) / count);
  const best = new Map<string, Tile>();
  for (const { left, top } of prospects.toSorted((a, b) => a.weight - b.weight)) {
    const x = Math.min(Math.max(left - bounds.left, 0), bounds.width - TILE_SIDE);
    const y = Math.min(Math.max(top - bounds.top, 0), bounds.height - TILE_SIDE);
    const [column, row] = [Math.floor(x / square), Math.floor(y / square)];
    best.set(`${column},${row}`, { left: bounds.left + x, top: bounds.top + y, fold: foldAt(column, row) });
  }
  return { blocks: [...best.values()].map((tile) => [tile]), pitch: square / 2 };
}

/** For a load of so many frames. A narrow area is sampled by more tiles than were asked for. */
export const mostTiles = (frames: number) =>
  Math.ceil(Math.max(MOST_COVERING / frames, 4 * FEWEST_SAMPLED_TILES));

/** `bounds` hold at least one tile. The coarsest level has no prospects. */
export function placeTiles(bounds: Rectangle, frames: number, prospects: Prospect[] | undefined): Tiling {
  const [columns, rows] = [Math.ceil(bounds.width / TILE_SIDE), Math.ceil(bounds.height / TILE_SIDE)];
  if (columns * rows * frames <= MOST_COVERING) return cover(bounds, columns, rows);
  const everywhere = () =>
    cover(bounds, columns, rows)
      .blocks.flat()
      .map((tile) => ({ ...tile, weight: 0 }));
  return sample(bounds, Math.max(MOST_SAMPLED / frames, FEWEST_SAMPLED_TILES), prospects ?? everywhere());
}
