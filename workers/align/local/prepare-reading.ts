import type { Pointer } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import { grow, type Rectangle } from '../../pixels/geometry/rectangle.js';
import { atLevel, mapBounds } from '../geometry/transform.js';
import { preparePatches } from '../patches.js';
import type { LocalSolver, Member } from './local-solver.js';
import { CELL_SIDE, cellsOf, TILE_SIDE, type Tile } from './place-tiles.js';
import type { ReadBatch } from './read-tile.js';
import { shiftAt, type Field } from '../../pixels/geometry/sample-field.js';

/** In a level's pixels: room around a patch for the contrast filters to settle and for the field to change. */
const PATCH_MARGIN = 10;

/** The rectangle around a block's tiles once a field has shifted them. */
function shiftedBounds(block: Tile[], field: Field | undefined, pixel: number): Rectangle {
  const corners = block.map(({ left, top }) => {
    const { x, y } = shiftAt(field, (left + CELL_SIDE) * pixel, (top + CELL_SIDE) * pixel);
    return { x: left + x / pixel, y: top + y / pixel };
  });
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { left, top, width: Math.max(...xs) + TILE_SIDE - left, height: Math.max(...ys) + TILE_SIDE - top };
}

/** Computes the contrast that a level's tiles need, with the frames bent about as they are now. */
export function prepareReading(
  solver: LocalSolver,
  arena: Arena,
  members: Member[],
  level: number,
  blocks: Tile[][],
): Pick<ReadBatch, 'tiles' | 'patches'> {
  const { heap, area } = solver;
  const wanted = blocks.flatMap((block) =>
    members.map(({ pose, bend }, frame) => {
      const seen = mapBounds(atLevel(pose, level), shiftedBounds(block, bend.field, 2 ** level));
      return { frame, rectangle: grow(seen, PATCH_MARGIN) };
    }),
  );
  const patches = preparePatches(
    solver,
    arena,
    members.map(({ pyramid }) => pyramid),
    level,
    wanted,
  );

  const weightsOf = (cell: Rectangle) => {
    const start = arena.take(4 * CELL_SIDE ** 2);
    area.clearIgnored(cell, level, heap.floats.subarray(start / 4, start / 4 + CELL_SIDE ** 2).fill(1));
    return start;
  };
  let plain: Pointer | undefined;
  const tiles = blocks.flatMap((block, index) =>
    block.map((tile) => ({
      ...tile,
      firstPatch: index * members.length,
      weights: cellsOf(tile).map((cell) =>
        area.mayIgnore(cell, level) ? weightsOf(cell) : (plain ??= weightsOf(cell)),
      ),
    })),
  );
  return { tiles, patches };
}
