import { areaOf, isSameSize, type Size } from '../geometry/rectangle.js';
import { IDENTITY } from '../geometry/transform.js';
import type { Group } from '../group.js';
import type { Pyramid } from '../pyramid/plane.js';
import { descend } from '../refine/descend.js';
import { searchPoses } from '../search/search-poses.js';
import type { Solver } from '../solver.js';
import { LARGEST_TRUSTED_ERROR } from '../verdict.js';
import { WorkingArea, type Selection } from '../working-area.js';
import { likeness } from './likeness.js';
import type { Pattern } from './pattern.js';

/** A pattern is looked for in so many frames, at the finest level with at most so many pixels. */
const PROBED_FRAMES = 6;
const PROBED_PIXELS = 300_000;
/** Shares of the picture. Less cannot hold a stack, and more is a scene that stands still. */
const LEAST_SHARE = 0.005;
const LARGEST_SHARE = 0.3;
/** If the rest of the picture is more alike than this on average, it has hardly moved either. */
const STILL_LIKENESS = 0.15;
/** A pattern's likeness falls to this share, at most, once the frames follow the scene. */
const LEFT_BEHIND = 0.5;
/**
 * A camera moves all of the picture, and a passer-by only a part. So the scene must show in this share of a grid's
 * cells, or be this many times as large as the pattern.
 */
const CELLS = 4;
const WIDESPREAD = 0.6;
const MUCH_LARGER = 2;
/** A cell shows the scene if this share of it does. */
const SHOWN = 0.01;

/** A likeness that so many frames seldom reach by chance. */
const alikeAbove = (frames: number) => 0.3 + 0.9 / frames;

function meanWhere(values: Float32Array, covered: Uint8Array, wanted: 0 | 1): number {
  let [sum, count] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (covered[i] !== wanted) continue;
    sum += values[i]!;
    count++;
  }
  return sum / count;
}

function isScene(alike: Float32Array, limit: number, { width, height, covered }: Pattern): boolean {
  const cells = new Uint32Array(CELLS ** 2);
  let patternPixels = 0;
  for (let y = 0, i = 0; y < height; y++) {
    const row = Math.floor((y * CELLS) / height) * CELLS;
    for (let x = 0; x < width; x++, i++) {
      if (covered[i]) patternPixels++;
      else if (alike[i]! > limit) cells[row + Math.floor((x * CELLS) / width)]!++;
    }
  }
  const shown = cells.filter((pixels) => pixels > (SHOWN * alike.length) / cells.length).length;
  return shown > WIDESPREAD * cells.length || cells.reduce((a, b) => a + b) > MUCH_LARGER * patternPixels;
}

/** Whether the frames, without the suspected pattern, show a scene that moves and leaves it behind. */
function isLeftBehind(solver: Solver, group: Group, pattern: Pattern, unmoved: number): boolean {
  const masked = { ...solver, pattern };
  const seeds = group.frames.map((_, frame) => (frame === group.host ? IDENTITY : undefined));
  const { poses, proofs } = descend(masked, group, searchPoses(masked, group, seeds));
  const aligned = [...proofs.keys()].filter(
    (frame) => (proofs[frame]?.error ?? Infinity) <= LARGEST_TRUSTED_ERROR,
  );
  if (aligned.length <= proofs.length / 2) return false;
  const alike = likeness(
    solver,
    aligned.map((frame) => group.frames[frame]!),
    aligned.map((frame) => poses[frame]!),
    pattern.level,
    pattern,
  );
  return (
    meanWhere(alike, pattern.covered, 1) < LEFT_BEHIND * unmoved &&
    isScene(alike, alikeAbove(aligned.length), pattern)
  );
}

function probe(solver: Solver, group: Group, frame: Size, level: number): Pattern | undefined {
  const { frames } = group;
  const plane = frames[0]!.levels[level]!;
  const size = { width: plane.width & ~3, height: plane.height & ~3 };
  const alike = likeness(
    solver,
    frames,
    frames.map(() => IDENTITY),
    level,
    size,
  );
  const covered = new Uint8Array(new SharedArrayBuffer(alike.length));
  const limit = alikeAbove(frames.length);
  let count = 0;
  for (let i = 0; i < alike.length; i++) count += covered[i] = alike[i]! > limit ? 1 : 0;
  const share = count / alike.length;
  if (share < LEAST_SHARE || share > LARGEST_SHARE || meanWhere(alike, covered, 0) > STILL_LIKENESS)
    return undefined;
  const pattern = { ...size, frame, level, covered };
  return isLeftBehind(solver, group, pattern, meanWhere(alike, covered, 1)) ? pattern : undefined;
}

/** Looks for what is fixed in the frame while the scene moves, in frames spread over a stack. */
export function findPattern(
  solver: Solver,
  stack: Pyramid[],
  origin: number,
  selection: Selection,
): Pattern | undefined {
  const { levels } = stack[origin]!;
  const { width, height } = levels[0]!;
  const others = [...stack.keys()].filter(
    (frame) => frame !== origin && isSameSize(stack[frame]!.levels[0]!, { width, height }),
  );
  const count = Math.min(others.length, PROBED_FRAMES - 1);
  const level = levels.findIndex((plane) => areaOf(plane) <= PROBED_PIXELS);
  if (count === 0 || level < 0) return undefined;
  const places = [
    origin,
    ...Array.from({ length: count }, (_, i) => others[Math.floor(((i + 1) * others.length) / count) - 1]!),
  ];
  const group: Group = {
    frames: places.map((frame) => stack[frame]!),
    places,
    moving: places.length,
    host: 0,
    area: new WorkingArea({ width, height }, selection),
    onIteration() {},
  };
  return probe(solver, group, { width, height }, level);
}
