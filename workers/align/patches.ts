import type { Heap, Pointer } from '../kernels/align.js';
import type { Arena } from '../kernels/arena.js';
import {
  areaOf,
  intersect,
  isSameSize,
  rectangleAtLevel,
  roundUpToFour,
  shrinkTo,
  whole,
  type Rectangle,
  type Size,
} from '../pixels/geometry/rectangle.js';
import { mapPoint, type Transform } from './geometry/transform.js';
import { cutOut, fadeRims, type Pattern } from './pattern/pattern.js';
import { SPECK_FLOOR, type Pyramid, type ReadBytes } from '../pixels/pyramid/levels.js';
import { readLevel } from '../pixels/pyramid/read-level.js';
import { withScratch, type Workspace } from './workspace.js';

/** In pixels. Its contrast fits a thread's scratch memory. */
export const LARGEST_PATCH = 900_000;
/** Detail is the image less a blur of about 1.7 pixels, and its deviation is taken over about 3.2. */
const MEAN_GAP = 2;
const DEVIATION_GAP = 4;
/** Detail well below this many quanta is not amplified. */
const NOISE_FLOOR = 0.5;

/** A patch is a rectangle of one frame's local contrast. A table holds these integers for each. */
const enum Column {
  Frame,
  Left,
  Top,
  Width,
  Height,
  Samples,
  Count,
}

export interface PatchBatch {
  workspace: Workspace;
  frames: Pyramid[];
  level: number;
  table: Pointer;
  pattern?: Pattern | undefined;
  /** Gives the brightness itself, and not its contrast. */
  isPlain?: boolean | undefined;
}

export interface PatchThreads {
  /** Calls `preparePatch` for each index. */
  preparePatches(batch: PatchBatch, count: number): void;
}

/** Computes the wanted rectangles, cut to their frames, and returns their table. */
export function preparePatches(
  {
    threads,
    heap,
    workspace,
    pattern,
    isPlain,
  }: { threads: PatchThreads; heap: Heap } & Pick<PatchBatch, 'workspace' | 'pattern' | 'isPlain'>,
  arena: Arena,
  frames: Pyramid[],
  level: number,
  wanted: { frame: number; rectangle: Rectangle }[],
): Pointer {
  const table = arena.take(wanted.length * Column.Count * 4);
  wanted.forEach(({ frame, rectangle }, index) => {
    const { levels, content } = frames[frame]!;
    const shown = levels[level] ? rectangleAtLevel(content, level) : whole({ width: 0, height: 0 });
    const { left, top, width, height } = shrinkTo(intersect(rectangle, shown), LARGEST_PATCH);
    const samples = arena.take(roundUpToFour(width) * height * 4);
    heap.ints.set([frame, left, top, width, height, samples], table / 4 + index * Column.Count);
  });
  threads.preparePatches({ workspace, frames, level, table, pattern, isPlain }, wanted.length);
  return table;
}

export function preparePatch(
  { workspace, frames, level, table, pattern, isPlain }: PatchBatch,
  index: number,
  readerOf: (frame: Pyramid) => ReadBytes,
): void {
  withScratch(workspace, (heap, scratch) => {
    const { ints, kernels } = heap;
    const at = table / 4 + index * Column.Count;
    const frame = frames[ints[at + Column.Frame]!]!;
    const width = ints[at + Column.Width]!;
    const height = ints[at + Column.Height]!;
    const rectangle = { left: ints[at + Column.Left]!, top: ints[at + Column.Top]!, width, height };
    if (areaOf(rectangle) === 0) return;
    const samples = ints[at + Column.Samples]!;
    readLevel(heap, scratch, readerOf(frame), frame.levels[level]!, rectangle, samples);
    if (level === 0) kernels.mendImage(samples, width, height, SPECK_FLOOR * frame.quantum);
    if (isPlain) return;
    const isCovered = pattern !== undefined && isSameSize(pattern.frame, frame.levels[0]!);
    const imageBytes = roundUpToFour(width) * height * 4;
    const clear = scratch.take(isCovered ? imageBytes : 0);
    if (isCovered) cutOut(heap, pattern, level, rectangle, samples, clear, frame.hasHoles);
    const buffers = scratch.rest().take(6 * imageBytes + roundUpToFour(width) * 4 + 160);
    const floor = (NOISE_FLOOR * frame.quantum) ** 2;
    const hasHoles = frame.hasHoles || isCovered;
    kernels.localContrast(samples, width, height, MEAN_GAP, DEVIATION_GAP, floor, hasHoles, buffers);
    if (isCovered) fadeRims(heap, scratch, rectangle, samples, clear);
  });
}

/** A patch's size, and its samples in rows padded to a multiple of four. */
export function patchAt({ ints }: Heap, table: Pointer, index: number): Size & { samples: Pointer } {
  const at = table / 4 + index * Column.Count;
  return {
    width: ints[at + Column.Width]!,
    height: ints[at + Column.Height]!,
    samples: ints[at + Column.Samples]!,
  };
}

/**
 * Samples a patch over a tile, where `pose` takes the tile's pixels to the frame's. Within one tile a homography
 * is taken as affine.
 */
export function samplePatch(
  { ints, kernels }: Heap,
  table: Pointer,
  index: number,
  pose: Transform,
  tile: Rectangle,
  weights: Pointer,
  target: Pointer,
): void {
  const at = table / 4 + index * Column.Count;
  const { width, height } = tile;
  const centreX = tile.left + width / 2;
  const centreY = tile.top + height / 2;
  const { x, y } = mapPoint(pose, centreX, centreY);
  const depth = pose[6] * centreX + pose[7] * centreY + pose[8];
  const xx = (pose[0] - x * pose[6]) / depth;
  const xy = (pose[1] - x * pose[7]) / depth;
  const yx = (pose[3] - y * pose[6]) / depth;
  const yy = (pose[4] - y * pose[7]) / depth;
  const x0 = x - ints[at + Column.Left]! - (xx * width + xy * height) / 2;
  const y0 = y - ints[at + Column.Top]! - (yx * width + yy * height) / 2;
  const patchWidth = ints[at + Column.Width]!;
  const patchHeight = ints[at + Column.Height]!;
  const samples = ints[at + Column.Samples]!;
  kernels.warp(samples, patchWidth, patchHeight, target, weights, width, height, xx, xy, x0, yx, yy, y0);
}
