import type { Heap, Pointer } from '../../kernels/align.js';
import { roundUpToFour, type Size } from '../../pixels/geometry/rectangle.js';
import type { Transform } from '../geometry/transform.js';
import { samplePatch } from '../patches.js';
import { withScratch, type Workspace } from '../workspace.js';

/** The ridge, as a share of a frame's mean square. It sets how weak a shared pattern may be and still count. */
const RIDGE = 0.05;
const LEAST_RIDGE = 1e-3;
/** Frames moved apart by this many pixels should no longer agree. */
const DECOY_SHIFT = 5;

export const MOMENTS = 6;
export const TEXTURE_FLOATS = 8;
/** A tile's left, top, weights and first patch. */
export const TILE_FIELDS = 4;

/** Where the inputs and results of all tiles lie. Matrices have the frame count rounded up to four as their side. */
export interface TileBatch extends Size {
  workspace: Workspace;
  frames: number;
  poses: Transform[];
  tiles: Pointer;
  patches: Pointer;
  couplings: Pointer;
  moments: Pointer;
  textures: Pointer;
  /** If set, gets two matrices a tile: the Gram matrix, and the same against a decoy shift. */
  evidence?: Pointer;
}

function ridgeFor({ floats }: Heap, gram: Pointer, side: number, frames: number): number {
  let trace = 0;
  for (let i = 0; i < frames; i++) trace += floats[gram / 4 + i * (side + 1)]!;
  return (RIDGE * trace) / frames + LEAST_RIDGE;
}

/** The decoy slides along the tile's edges, since a straight edge matches in many places and so proves none. */
function decoyOffset({ floats }: Heap, texture: Pointer, width: number): number {
  const at = texture / 4;
  const across = Math.atan2(2 * floats[at + 2]!, floats[at + 1]! - floats[at + 3]!) / 2;
  return Math.abs(
    Math.round(DECOY_SHIFT * Math.cos(across)) * width - Math.round(DECOY_SHIFT * Math.sin(across)),
  );
}

/** Measures one tile's share of the cost's gradient and curvature. Tiles write to places of their own. */
export function measureTile(batch: TileBatch, index: number): void {
  withScratch(batch.workspace, (heap, scratch) => {
    const { kernels, floats, ints } = heap;
    const { frames, width, height } = batch;
    const side = roundUpToFour(frames);
    const matrixBytes = side * side * 4;
    const length = width * height;
    const samples = scratch.take((side * length + DECOY_SHIFT * (width + 1)) * 4);
    const residuals = scratch.take(frames * length * 4);
    const precision = scratch.take(matrixBytes);
    const gram = batch.evidence ? batch.evidence + 2 * index * matrixBytes : scratch.take(matrixBytes);

    const at = batch.tiles / 4 + index * TILE_FIELDS;
    const tile = { left: ints[at]!, top: ints[at + 1]!, width, height };
    for (let i = 0; i < frames; i++) {
      samplePatch(
        heap,
        batch.patches,
        ints[at + 3]! + i,
        batch.poses[i]!,
        tile,
        ints[at + 2]!,
        samples + i * length * 4,
      );
    }
    floats.fill(0, samples / 4 + frames * length, samples / 4 + side * length + DECOY_SHIFT * (width + 1));

    kernels.gram(samples, samples, side, length, gram);
    const ridge = ridgeFor(heap, gram, side, frames);
    kernels.lowRankWeights(gram, side, ridge, precision, batch.couplings + index * matrixBytes);
    kernels.multiply(precision, samples, frames, side, length, residuals);

    const moments = batch.moments + index * MOMENTS * side * 4;
    const texture = batch.textures + index * TEXTURE_FLOATS * 4;
    floats.fill(0, texture / 4, texture / 4 + TEXTURE_FLOATS);
    for (let i = 0; i < frames; i++) {
      const row = i * length * 4;
      kernels.motionMoments(samples + row, residuals + row, width, height, moments + i * 4, side);
      const ownPrecision = floats[precision / 4 + i * (side + 1)]!;
      kernels.sharedTexture(samples + row, residuals + row, ownPrecision, width, height, texture);
    }
    if (batch.evidence) {
      kernels.gram(
        samples,
        samples + decoyOffset(heap, texture, width) * 4,
        side,
        length,
        gram + matrixBytes,
      );
    }
  });
}
