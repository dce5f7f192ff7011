import type { Heap, Pointer } from '../../kernels/align.js';
import { grow, roundUpToFour, type Size } from '../../pixels/geometry/rectangle.js';
import { atLevel, mapBounds } from '../geometry/transform.js';
import type { Group } from '../group.js';
import { patchAt, preparePatches } from '../patches.js';
import type { Descent } from '../refine/descend.js';
import type { Solver } from '../solver.js';
import { LARGEST_TRUSTED_ERROR } from '../verdict.js';

/** In a level's pixels, squared: the blur that two passes of the kernel add, and what a sharp edge has already. */
const ADDED_VARIANCE = 2.5;
const SHARP_VARIANCE = 1;
/** How far those passes reach. */
const REACH = 3;
/** The sharpest of so many of the surest frames shows how sharp the scene itself is. */
const SUREST = 3;

function squaredSlopes({ floats }: Heap, image: Pointer, { width, height }: Size): number {
  const row = roundUpToFour(width);
  let sum = 0;
  for (let y = REACH; y < height - REACH - 1; y++) {
    for (let at = image / 4 + y * row + REACH, end = at + width - 2 * REACH - 1; at < end; at++) {
      sum += (floats[at + 1]! - floats[at]!) ** 2 + (floats[at + row]! - floats[at]!) ** 2;
    }
  }
  return sum;
}

/**
 * How far a frame's edges are blurred on the tiles of a level, as a standard deviation in full-resolution pixels.
 * An edge's squared slopes add up to the inverse of its width, so a known further blur takes less from a wide one.
 * Noise, and any sharp part, count as sharpness.
 */
function blurAt(solver: Solver, group: Group, descent: Descent, frame: number, level: number): number {
  const { heap } = solver;
  const arena = solver.arena.rest();
  const pose = atLevel(descent.poses[frame]!, level);
  const { tiles } = descent.levels[level]!.texture;
  const wanted = tiles.map((tile) => ({ frame, rectangle: grow(mapBounds(pose, tile), REACH) }));
  const patches = preparePatches({ ...solver, isPlain: true }, arena, group.frames, level, wanted);
  let [before, after] = [0, 0];
  for (const index of wanted.keys()) {
    const { samples, ...size } = patchAt(heap, patches, index);
    if (Math.min(size.width, size.height) <= 2 * REACH) continue;
    const scratch = arena.rest();
    const between = scratch.take(roundUpToFour(size.width) * size.height * 4);
    const line = scratch.take(size.width * 4 + 160);
    before += squaredSlopes(heap, samples, size);
    heap.kernels.blur(samples, between, size.width, size.height, 1, line);
    heap.kernels.blur(between, samples, size.width, size.height, 2, line);
    after += squaredSlopes(heap, samples, size);
  }
  if (before <= after) return 0;
  const variance = ADDED_VARIANCE / ((before / after) ** 2 - 1);
  return Math.sqrt(Math.max(variance - SHARP_VARIANCE, 0)) * 2 ** level;
}

/**
 * Gives how much more blurred a frame is than the scene, by defocus or shake. Noise hides blur
 * at fine levels, so the level that shows most counts.
 */
export function blurGauge(solver: Solver, group: Group, descent: Descent): (frame: number) => number {
  const { proofs, poses, levels } = descent;
  // Anchors have no proof here, and were aligned.
  const errorOf = (frame: number) =>
    frame < group.moving ? (proofs[frame]?.error ?? Infinity) : LARGEST_TRUSTED_ERROR;
  const surest = [...poses.keys()].toSorted((a, b) => errorOf(a) - errorOf(b)).slice(0, SUREST);
  const ofScene: number[] = [];
  const excess = (frame: number, level: number) => {
    const own = blurAt(solver, group, descent, frame, level);
    if (own === 0) return 0;
    ofScene[level] ??= Math.min(...surest.map((sure) => blurAt(solver, group, descent, sure, level)));
    return Math.sqrt(Math.max(own ** 2 - ofScene[level] ** 2, 0));
  };
  return (frame) => Math.max(...levels.map((_, level) => excess(frame, level)));
}
