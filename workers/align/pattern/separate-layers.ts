import { IDENTITY, meanDistance, type Transform } from '../geometry/transform.js';
import type { Group } from '../group.js';
import { descend } from '../refine/descend.js';
import { stayPut } from '../review/stay-put.js';
import { searchPoses } from '../search/search-poses.js';
import type { Solver } from '../solver.js';
import { likeness } from './likeness.js';
import type { Pattern } from './pattern.js';

/** Of the picture. Less cannot hold a stack. */
const LEAST_SHARE = 0.005;
/** In pixels. A frame that is placed this well shows which layer a pixel belongs to. */
const PLACED = 1.5;
/** In pixels. A shorter motion may be that of the light on a still relief, whose paint is then no pattern. */
const BEYOND_LIGHT = 4.5;
/** The map is drawn again, at most so often, while more than this share of it turns out to be scene. */
const ROUNDS = 3;
const SETTLED = 0.1;
/** A pattern's likeness falls to this share, at most, once the frames follow the scene. */
const LEFT_BEHIND = 0.6;
/**
 * A camera moves all of the picture, and a passer-by or a cloud only a part. So the scene must show in this share of
 * a grid's cells, or be this many times as large as the pattern.
 */
const CELLS = 4;
const WIDESPREAD = 0.6;
const MUCH_LARGER = 2;
/** A pattern that covers more of the picture may be a still landscape, unless the scene shows in nearly all cells. */
const LARGE_SHARE = 0.3;
const EVERYWHERE = 0.8;
/** A cell shows the scene if this share of it does. */
const SHOWN = 0.01;

/** A likeness that so many frames seldom reach by chance. */
const alikeAbove = (frames: number) => 0.3 + 0.9 / frames;

function sumOver(covered: Uint8Array, values: Float32Array | Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < covered.length; i++) sum += covered[i]! * values[i]!;
  return sum;
}

const sizeOf = ({ covered }: Pattern) => sumOver(covered, covered);

function isScene(alike: Float32Array, limit: number, pattern: Pattern): boolean {
  const { width, height, covered } = pattern;
  const cells = new Uint32Array(CELLS ** 2);
  for (let y = 0, i = 0; y < height; y++) {
    const row = Math.floor((y * CELLS) / height) * CELLS;
    for (let x = 0; x < width; x++, i++) {
      if (!covered[i] && alike[i]! > limit) cells[row + Math.floor((x * CELLS) / width)]!++;
    }
  }
  const spread =
    cells.filter((pixels) => pixels > (SHOWN * alike.length) / cells.length).length / cells.length;
  const size = sizeOf(pattern);
  if (size > LARGE_SHARE * alike.length) return spread > EVERYWHERE;
  return spread > WIDESPREAD || cells.reduce((a, b) => a + b) > MUCH_LARGER * size;
}

/**
 * Finds the part of a group's small frames that stays where it is while the rest moves. What is alike in the unmoved
 * frames is left out, the rest is aligned, and each pixel then goes to the layer in which the frames agree better.
 */
export function separateLayers(solver: Solver, group: Group): Pattern | undefined {
  const { frames } = group;
  const frame = frames[0]!.levels[0]!;
  const size = { width: frame.width & ~3, height: frame.height & ~3 };
  const unmoved = likeness(
    solver,
    frames,
    frames.map(() => IDENTITY),
    size,
  );
  const covered = new Uint8Array(new SharedArrayBuffer(unmoved.length));
  const limit = alikeAbove(frames.length);
  for (let i = 0; i < covered.length; i++) covered[i] = unmoved[i]! > limit ? 1 : 0;
  const pattern = { ...size, frame, level: 0, covered };
  const masked = { ...solver, pattern };
  const isNegligible = () => sizeOf(pattern) < LEAST_SHARE * covered.length;

  let poses: Transform[] | undefined;
  for (let round = 1; !isNegligible(); round++) {
    poses ??= searchPoses(
      masked,
      group,
      frames.map((_, i) => (i === group.host ? IDENTITY : undefined)),
    );
    const descent = descend(masked, group, poses);
    poses = descent.poses;
    const isPlaced = (_: unknown, i: number) => (descent.proofs[i]?.error ?? Infinity) <= PLACED;
    const placed = frames.filter(isPlaced);
    if (placed.length <= frames.length / 2 || !isPlaced(poses[group.host], group.host)) break;
    const hasLeft = (pose: Transform, i: number) =>
      isPlaced(pose, i) && meanDistance(pose, IDENTITY, group.area.bounds) > BEYOND_LIGHT;
    if (!poses.some(hasLeft) && stayPut(masked, group, descent)) break;

    const moved = likeness(solver, placed, poses.filter(isPlaced), size);
    const before = sizeOf(pattern);
    for (let i = 0; i < covered.length; i++) if (moved[i]! > unmoved[i]!) covered[i] = 0;
    if (round < ROUNDS && sizeOf(pattern) < (1 - SETTLED) * before) continue;
    const isLeftBehind = sumOver(covered, moved) < LEFT_BEHIND * sumOver(covered, unmoved);
    return isLeftBehind && !isNegligible() && isScene(moved, alikeAbove(placed.length), pattern)
      ? pattern
      : undefined;
  }
  return undefined;
}
