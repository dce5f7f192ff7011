import type { Pointer } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import { areaOf, grow, roundUpToFour, type Rectangle } from '../../pixels/geometry/rectangle.js';
import { mapBounds, type Transform } from '../geometry/transform.js';
import { LARGEST_PATCH, preparePatches } from '../patches.js';
import type { Pyramid } from '../../pixels/pyramid/levels.js';
import type { Solver } from '../solver.js';
import type { WorkingArea } from '../working-area.js';
import { MOMENTS, TEXTURE_FLOATS, TILE_FIELDS, type TileBatch } from './measure-tile.js';

/** Room around a patch for the contrast filters to settle and for the frame to move. */
const PATCH_MARGIN = 10;

interface TiledLevel {
  level: number;
  /** The working area in this level's pixels. */
  bounds: Rectangle;
  tiles: Rectangle[];
}

function tileWeights(
  { heap }: Solver,
  arena: Arena,
  area: WorkingArea,
  level: number,
  tile: Rectangle,
): Pointer {
  const { width, height } = tile;
  const pointer = arena.take(width * height * 4);
  const weights = heap.floats.subarray(pointer / 4, pointer / 4 + width * height);
  // The empty last row and column keep differences between neighbours from wrapping round.
  weights.fill(1).fill(0, -width);
  for (let i = width - 1; i < weights.length; i += width) weights[i] = 0;
  area.clearIgnored(tile, level, weights);
  return pointer;
}

/** Computes the contrast that the tiles need, with the frames near `poses`, and makes room for their results. */
export function prepareTileBatch(
  solver: Solver,
  arena: Arena,
  frames: Pyramid[],
  poses: Transform[],
  area: WorkingArea,
  { level, bounds, tiles }: TiledLevel,
): TileBatch {
  const { width, height } = tiles[0]!;
  const around = (pose: Transform, rectangle: Rectangle) => grow(mapBounds(pose, rectangle), PATCH_MARGIN);
  const tilePatches = Math.min(tiles.length * areaOf(grow(tiles[0]!, PATCH_MARGIN)), LARGEST_PATCH);
  const isOnePatch = poses.every((pose) => areaOf(around(pose, bounds)) <= tilePatches);
  const wanted = (isOnePatch ? [bounds] : tiles).flatMap((rectangle) =>
    poses.map((pose, frame) => ({ frame, rectangle: around(pose, rectangle) })),
  );
  const patches = preparePatches(solver, arena, frames, level, wanted);

  const table = arena.take(tiles.length * TILE_FIELDS * 4);
  let plainWeights: Pointer | undefined;
  tiles.forEach((tile, index) => {
    const weights = area.mayIgnore(tile, level)
      ? tileWeights(solver, arena, area, level, tile)
      : (plainWeights ??= tileWeights(solver, arena, area, level, tile));
    const firstPatch = isOnePatch ? 0 : index * frames.length;
    solver.heap.ints.set([tile.left, tile.top, weights, firstPatch], table / 4 + index * TILE_FIELDS);
  });

  const side = roundUpToFour(frames.length);
  return {
    workspace: solver.workspace,
    frames: frames.length,
    width,
    height,
    poses,
    tiles: table,
    patches,
    couplings: arena.take(tiles.length * side * side * 4),
    moments: arena.take(tiles.length * MOMENTS * side * 4),
    textures: arena.take(tiles.length * TEXTURE_FLOATS * 4),
  };
}
