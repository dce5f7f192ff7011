import { roundUpToFour, type Rectangle } from '../../pixels/geometry/rectangle.js';

const TILE_SIDE = 32;
/** A level that takes more tiles to cover than it may have is sampled. Few frames can afford more. */
const TILES_TIMES_FRAMES = 1600;
const FEWEST_TILES = 100;
const MOST_TILES = 300;
/** Sampled tiles are spread over a grid of this many cells a side. */
const SPREAD_CELLS = 4;
/** A place with less than this share of a good place's texture is not worth its spread. */
const WORTHWHILE_SHARE = 0.1;

/** Where a level found texture that frames share: one score for each quarter of each tile. */
export interface TextureMap {
  tiles: Rectangle[];
  scores: number[];
}

function evenStarts(start: number, length: number, side: number, count: number): number[] {
  if (count === 1) return [start + ((length - side) >> 1)];
  return Array.from({ length: count }, (_, i) => start + Math.round((i * (length - side)) / (count - 1)));
}

function grid(area: Rectangle, columns: number, rows: number, width: number, height: number): Rectangle[] {
  const lefts = evenStarts(area.left, area.width, width, columns);
  return evenStarts(area.top, area.height, height, rows).flatMap((top) =>
    lefts.map((left) => ({ left, top, width, height })),
  );
}

function cellOf(area: Rectangle, { left, top, width, height }: Rectangle): number {
  const column = Math.floor(((left + width / 2 - area.left) * SPREAD_CELLS) / area.width);
  const row = Math.floor(((top + height / 2 - area.top) * SPREAD_CELLS) / area.height);
  return row * SPREAD_CELLS + column;
}

/** The tiles' indices by the part of the area that they lie in. */
export function regions(area: Rectangle, tiles: Rectangle[]): number[][] {
  const cells = Array.from({ length: SPREAD_CELLS ** 2 }, (): number[] => []);
  tiles.forEach((tile, index) => cells[cellOf(area, tile)]!.push(index));
  return cells.filter((cell) => cell.length > 0);
}

/** The best places of each cell in turn, so that the tiles pin down the whole area and not one corner of it. */
function spreadBest(
  area: Rectangle,
  candidates: { tile: Rectangle; score: number }[],
  count: number,
): Rectangle[] {
  const ranked = candidates.toSorted((a, b) => b.score - a.score);
  const worthwhile = WORTHWHILE_SHARE * ranked[Math.min(count >> 2, ranked.length - 1)]!.score;
  const taken = new Uint16Array(SPREAD_CELLS ** 2);
  return ranked
    .map(({ tile, score }) => ({
      tile,
      turn: score > worthwhile ? taken[cellOf(area, tile)]!++ : ranked.length,
    }))
    .toSorted((a, b) => a.turn - b.turn)
    .slice(0, count)
    .map(({ tile }) => tile);
}

/** A quarter of a tile is a whole tile at the next finer level. */
function quarters(area: Rectangle, width: number, height: number, { tiles, scores }: TextureMap) {
  const within = (start: number, low: number, room: number) => Math.min(Math.max(start, low), low + room);
  return scores.map((score, index) => {
    const parent = tiles[index >> 2]!;
    const left = within(2 * parent.left + (index & 1 ? parent.width : 0), area.left, area.width - width);
    const top = within(2 * parent.top + (index & 2 ? parent.height : 0), area.top, area.height - height);
    return { tile: { left, top, width, height }, score };
  });
}

/** Tiles of one size for an area of a level, given the texture of the level above if there was one. */
export function chooseTiles(area: Rectangle, frames: number, above: TextureMap | undefined): Rectangle[] {
  const count = Math.min(Math.max(Math.floor(TILES_TIMES_FRAMES / frames), FEWEST_TILES), MOST_TILES);
  const columns = Math.max(Math.round(area.width / TILE_SIDE), 1);
  const rows = Math.max(Math.round(area.height / TILE_SIDE), 1);
  const width = Math.min(roundUpToFour(Math.floor(area.width / columns)), area.width & ~3);
  const height = Math.min(roundUpToFour(Math.floor(area.height / rows)), area.height & ~3);
  if (columns * rows <= count) return grid(area, columns, rows, width, height);
  if (above) return spreadBest(area, quarters(area, width, height, above), count);
  const fewerRows = Math.min(Math.ceil(rows * Math.sqrt(count / (columns * rows))), count);
  return grid(area, Math.floor(count / fewerRows), fewerRows, width, height);
}
