import type { Heap, Pointer } from '../../kernels/align.js';
import { localKernels } from '../../kernels/local.js';
import type { Arena } from '../../kernels/arena.js';
import { roundUpToFour, type Rectangle } from '../../pixels/geometry/rectangle.js';
import { compose, type Point, type Transform } from '../geometry/transform.js';
import { samplePatch } from '../patches.js';
import { withScratch, type Workspace } from '../workspace.js';
import { CHANCE_PER_FRAME, changeOfLight } from './change-of-light.js';
import { CELL_SIDE, CELLS, cellsOf, type Tile } from './place-tiles.js';
import { Reading } from './readings.js';
import { shiftAt, type Field } from '../../pixels/geometry/sample-field.js';

const CELL_PIXELS = CELL_SIDE ** 2;
/** As a share of a frame's mean square: weaker patterns are not taken as shared. */
const RIDGE = 0.1;
/** Added for frames that look alike. Otherwise a mixture of shifted frames explains a shift away. */
const ALIKE_RIDGE = 1;
const LEAST_RIDGE = 1e-3;
/** Holds back groups of frames that are only loosely tied to the rest. */
const DAMPING = 0.3;
/** The share of a cell that unrelated frames explain by chance. */
const CHANCE = 0.08;
/** No cell counts as better explained than all but this share, so that crisp ones do not drown the rest. */
const UNEXPLAINED = 0.05;
/** In a level's pixels, the linear model of a cell's contrast holds this far. */
const LONGEST_STEP = 1.5;
/** In a level's pixels. A cell that asks for this much counts half. */
const SUSPECT_STEP = 1;
/** As a share of the slopes across an edge. Slopes along it that are fainter are noise. */
const FAINTEST_SLOPES = 0.03;

/** In a level's pixels: how far moving shade can seem to shift a frame that looks nothing like the others. */
const FEIGNED_SHIFT = 0.7;

export interface ReadBatch {
  workspace: Workspace;
  level: number;
  /** The moving frames come first. Poses are in the level's pixels. */
  frames: { pose: Transform; field: Field | undefined }[];
  tiles: (Tile & { firstPatch: number; weights: Pointer[] })[];
  patches: Pointer;
  /** For each moving frame, where this level's readings go. */
  readings: Pointer[];
}

/** What one cell of one frame says, in the level's pixels. */
interface Pull extends Point {
  xx: number;
  xy: number;
  yy: number;
}

const NO_PULL: Pull = { x: 0, y: 0, xx: 0, xy: 0, yy: 0 };

function centreAtFullSize({ left, top }: Rectangle, pixel: number): Point {
  return { x: (left + CELL_SIDE / 2) * pixel - 0.5, y: (top + CELL_SIDE / 2) * pixel - 0.5 };
}

/** Within a cell, a field is taken as affine. */
function bentPose({ pose, field }: ReadBatch['frames'][number], cell: Rectangle, pixel: number): Transform {
  if (!field) return pose;
  const { x, y } = centreAtFullSize(cell, pixel);
  const gap = (CELL_SIDE / 4) * pixel;
  const [middle, right, below] = [
    shiftAt(field, x, y),
    shiftAt(field, x + gap, y),
    shiftAt(field, x, y + gap),
  ];
  const [xx, xy] = [(right.x - middle.x) / gap, (below.x - middle.x) / gap];
  const [yx, yy] = [(right.y - middle.y) / gap, (below.y - middle.y) / gap];
  const [u, v] = [cell.left + (CELL_SIDE - 1) / 2, cell.top + (CELL_SIDE - 1) / 2];
  return compose(pose, [
    1 + xx,
    xy,
    middle.x / pixel - xx * u - xy * v,
    yx,
    1 + yy,
    middle.y / pixel - yx * u - yy * v,
    0,
    0,
    1,
  ]);
}

/** The step that brings a cell onto what the other frames predict, from the sums of `compareCell`. */
function pullOf(sums: Float32Array, frames: number): Pull {
  const [ss, sq, qq, xx, xy, yy] = [sums[0]!, sums[1]!, sums[2]!, sums[3]!, sums[4]!, sums[5]!];
  const explained = (sq * sq) / (ss * qq);
  const beyondChance = explained - CHANCE - CHANCE_PER_FRAME * frames;
  if (!(sq > 0 && beyondChance > 0 && xx + yy > 0)) return NO_PULL;
  const floor = FAINTEST_SLOPES * (xx + yy);
  const scale = qq / sq / ((xx + floor) * (yy + floor) - xy * xy);
  const x = scale * ((yy + floor) * sums[6]! - xy * sums[7]!);
  const y = scale * ((xx + floor) * sums[7]! - xy * sums[6]!);
  const length = Math.sqrt(x * x + y * y);
  const share = Math.min(LONGEST_STEP / length, 1);
  const weight = beyondChance / (1 - explained + UNEXPLAINED) / (1 + (length / SUSPECT_STEP) ** 2) / qq;
  return { x: share * x, y: share * y, xx: weight * xx, xy: weight * xy, yy: weight * yy };
}

/**
 * Each frame's step aims at the others as they are, but they move too. This gives the matrix that turns such steps
 * into ones that all can take at once, and spoils the tile's coupling.
 */
function jointSteps(
  { floats, kernels }: Heap,
  scratch: Arena,
  coupling: Pointer,
  side: number,
  moving: number,
) {
  const ties = floats.subarray(coupling / 4, coupling / 4 + side * side);
  const own = Array.from({ length: side }, (_, i) => Math.max(ties[i * (side + 1)]!, 0) + LEAST_RIDGE);
  for (let i = 0; i < side; i++) {
    ties.fill(0, i * side + (i < moving ? moving : 0), (i + 1) * side);
    ties[i * (side + 1)] = (1 + DAMPING) * own[i]!;
  }
  const inverse = scratch.take(4 * side * side);
  kernels.lowRankWeights(coupling, side, 0, inverse, scratch.take(4 * side * side));
  const mixing = floats.subarray(inverse / 4, inverse / 4 + side * side);
  for (let at = 0; at < mixing.length; at++) mixing[at]! *= (1 + DAMPING) * own[at % side]!;
  return mixing;
}

function ridgeFor(gram: Float32Array, frames: number, side: number): number {
  let [own, shared] = [LEAST_RIDGE, 0];
  for (let i = 0; i < frames; i++) {
    own += gram[i * (side + 1)]!;
    for (let j = 0; j < i; j++) shared += 2 * gram[i * side + j]!;
  }
  const likeness = Math.max(shared / (own * (frames - 1)), 0);
  return ((RIDGE + ALIKE_RIDGE * likeness ** 3) * own) / frames + LEAST_RIDGE;
}

/** Takes the moving frames' readings in one tile. Which frames predict which is learnt from the whole tile. */
export function readTile(batch: ReadBatch, index: number): void {
  withScratch(batch.workspace, (heap, scratch) => {
    const { kernels, floats } = heap;
    const { frames, readings } = batch;
    const tile = batch.tiles[index]!;
    const cells = cellsOf(tile);
    const pixel = 2 ** batch.level;
    const side = roundUpToFour(frames.length);
    const length = CELLS * CELL_PIXELS;
    const [samples, residuals] = [scratch.take(4 * side * length), scratch.take(4 * side * length)];
    const [gram, precision, coupling] = [0, 1, 2].map(() => scratch.take(4 * side * side)) as [
      Pointer,
      Pointer,
      Pointer,
    ];
    const offsetOf = (frame: number, cell: number) => 4 * (frame * length + cell * CELL_PIXELS);

    floats.fill(0, samples / 4 + frames.length * length, samples / 4 + side * length);
    frames.forEach((frame, i) =>
      cells.forEach((cell, c) => {
        const pose = bentPose(frame, cell, pixel);
        samplePatch(
          heap,
          batch.patches,
          tile.firstPatch + i,
          pose,
          cell,
          tile.weights[c]!,
          samples + offsetOf(i, c),
        );
      }),
    );
    kernels.gram(samples, samples, side, length, gram);
    const ridge = ridgeFor(floats.subarray(gram / 4), frames.length, side);
    kernels.lowRankWeights(gram, side, ridge, precision, coupling);
    kernels.multiply(precision, samples, readings.length, side, length, residuals);
    const mixing = jointSteps(heap, scratch, coupling, side, readings.length);

    const changes = changeOfLight(
      floats.subarray(gram / 4),
      floats.subarray(precision / 4),
      ridge,
      frames.length,
      side,
    );

    const { compareCell } = localKernels(heap);
    const sumsAt = scratch.take(32);
    const sums = floats.subarray(sumsAt / 4, sumsAt / 4 + 8);
    cells.forEach((cell, c) => {
      const centre = centreAtFullSize(cell, pixel);
      const pulls = readings.map((_, i) => {
        const share = 1 / floats[precision / 4 + i * (side + 1)]!;
        compareCell(samples + offsetOf(i, c), residuals + offsetOf(i, c), share, CELL_SIDE, sumsAt);
        return pullOf(sums, frames.length);
      });
      pulls.forEach(({ xx, xy, yy }, i) => {
        const shift = shiftAt(frames[i]!.field, centre.x, centre.y);
        for (let other = 0; other < pulls.length; other++) {
          shift.x += pixel * mixing[i * side + other]! * pulls[other]!.x;
          shift.y += pixel * mixing[i * side + other]! * pulls[other]!.y;
        }
        const at = readings[i]! / 4 + (index * CELLS + c) * Reading.Floats;
        floats[at + Reading.X] = centre.x;
        floats[at + Reading.Y] = centre.y;
        floats[at + Reading.WeightXX] = xx / pixel ** 2;
        floats[at + Reading.WeightXY] = xy / pixel ** 2;
        floats[at + Reading.WeightYY] = yy / pixel ** 2;
        floats[at + Reading.ShiftX] = shift.x;
        floats[at + Reading.ShiftY] = shift.y;
        floats[at + Reading.Fold] = tile.fold;
        floats[at + Reading.Pixel] = pixel;
        floats[at + Reading.Feigned] = changes[i]! * (FEIGNED_SHIFT * pixel) ** 2;
      });
    });
  });
}
