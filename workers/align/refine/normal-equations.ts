import type { Heap, Pointer } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import type { MotionBasis } from '../geometry/motion-model.js';
import { roundUpToFour, type Rectangle } from '../../pixels/geometry/rectangle.js';
import { centreOf } from '../geometry/transform.js';
import { MOMENTS, TEXTURE_FLOATS, type TileBatch } from './measure-tile.js';

/** Holds each frame where it is about as firmly as a chance resemblance would, in every tile. */
const DAMPING = 0.002;
/** The slopes of a tile count at least this much in every direction. */
const LEAST_STRUCTURE = 1e-3;

/** Draws one parameter of one frame towards a value that it is `stretch` away from. */
export interface Spring {
  frame: number;
  parameter: number;
  stretch: number;
  stiffness: number;
}

/**
 * Newton's method for all frames of a group at once. A tile's Hessian is its coupling between frames times the
 * curvature of its texture, so frames that hold together well but hang loosely on the rest still move as one.
 * The first `moving` frames move, and the others are fixed. Tiles are summed in order, whichever thread measured them.
 */
export class NormalEquations {
  readonly #heap: Heap;
  readonly #batch: TileBatch;
  readonly #tileCount: number;
  readonly #parameters: number;
  readonly #moving: number;
  readonly #side: number;
  readonly #size: number;
  /** Parameters × moments of all tiles. */
  readonly #motions: Pointer;
  /** Pairs of parameters × tiles. */
  readonly #curvatures: Pointer;
  readonly #blocks: Pointer;
  readonly #gradient: Pointer;
  readonly #hessian: Pointer;
  readonly #solution: Pointer;
  #damping: Float64Array | undefined;

  constructor(
    heap: Heap,
    arena: Arena,
    batch: TileBatch,
    tiles: Rectangle[],
    basis: MotionBasis,
    moving: number,
  ) {
    const { parameters } = basis;
    this.#heap = heap;
    this.#batch = batch;
    this.#tileCount = tiles.length;
    this.#parameters = parameters;
    this.#moving = moving;
    this.#side = roundUpToFour(batch.frames);
    this.#size = moving * parameters;
    this.#motions = arena.take(parameters * tiles.length * MOMENTS * 4);
    this.#curvatures = arena.take(parameters ** 2 * tiles.length * 4);
    this.#blocks = arena.take((parameters * this.#side) ** 2 * 4);
    this.#gradient = arena.take(parameters * this.#side * 4);
    this.#hessian = arena.take(this.#size ** 2 * 8);
    this.#solution = arena.take(this.#size * 8);
    tiles.forEach((tile, t) => {
      const { x, y } = centreOf(tile);
      basis.motionAt(x, y).forEach((motion, k) => heap.floats.set(motion, this.#motionIndex(k, t)));
    });
  }

  /** The step from the tiles as last measured: each moving frame's parameters in turn. */
  solve(springs: Spring[]): Float64Array {
    const { kernels, floats, doubles } = this.#heap;
    const parameters = this.#parameters;
    const side = this.#side;
    const size = this.#size;
    // A tile's texture hardly changes as the frames settle.
    const damping = (this.#damping ??= this.#measureCurvatures());
    kernels.multiply(
      this.#curvatures,
      this.#batch.couplings,
      parameters ** 2,
      this.#tileCount,
      side * side,
      this.#blocks,
    );
    kernels.multiply(
      this.#motions,
      this.#batch.moments,
      parameters,
      this.#tileCount * MOMENTS,
      side,
      this.#gradient,
    );
    for (const { frame, parameter, stretch, stiffness } of springs) {
      floats[this.#gradient / 4 + parameter * side + frame]! += stiffness * stretch;
      floats[this.#blocks / 4 + parameter * (parameters + 1) * side * side + frame * (side + 1)]! +=
        stiffness;
    }
    for (let strength = 1; strength < 1e6; strength *= 10) {
      kernels.expandHessian(this.#blocks, parameters, side, this.#moving, this.#hessian);
      for (let i = 0; i < size; i++)
        doubles[this.#hessian / 8 + i * (size + 1)]! += strength * damping[i % parameters]!;
      if (!kernels.cholesky(this.#hessian, size)) continue;
      return this.#substitute((frame, k) => -floats[this.#gradient / 4 + k * side + frame]!);
    }
    throw new RangeError('The normal equations have no solution.');
  }

  /** How firmly the other frames hold a frame's position, after `solve`. */
  stiffness(frame: number): number {
    const { floats } = this.#heap;
    const matrix = this.#side ** 2;
    const diagonal = this.#blocks / 4 + frame * (this.#side + 1);
    return floats[diagonal]! + floats[diagonal + (this.#parameters + 1) * matrix]!;
  }

  /**
   * Each moving frame's standard error in pixels, over the area, after `solve`: from how far the regions of tiles pull
   * it in different directions. `reach` is the mean square motion that each parameter causes.
   */
  errors(reach: number[], regions: number[][]): number[] {
    const { floats } = this.#heap;
    const side = this.#side;
    const variances = new Float64Array(this.#moving);
    for (const region of regions) {
      const pull = this.#substitute((frame, k) => {
        let sum = 0;
        for (const t of region) {
          const motion = this.#motionIndex(k, t);
          const moments = this.#batch.moments / 4 + t * MOMENTS * side + frame;
          for (let m = 0; m < MOMENTS; m++) sum += floats[motion + m]! * floats[moments + m * side]!;
        }
        return sum;
      });
      for (let i = 0; i < pull.length; i++) {
        variances[Math.floor(i / this.#parameters)]! += pull[i]! ** 2 * reach[i % this.#parameters]!;
      }
    }
    return Array.from(variances, Math.sqrt);
  }

  #motionIndex(parameter: number, tile: number): number {
    return this.#motions / 4 + (parameter * this.#tileCount + tile) * MOMENTS;
  }

  #substitute(rightSide: (frame: number, parameter: number) => number): Float64Array {
    const { kernels, doubles } = this.#heap;
    const start = this.#solution / 8;
    for (let frame = 0, at = start; frame < this.#moving; frame++) {
      for (let k = 0; k < this.#parameters; k++) doubles[at++] = rightSide(frame, k);
    }
    kernels.substitute(this.#hessian, this.#size, this.#solution);
    return doubles.slice(start, start + this.#size);
  }

  /** Fills in the curvatures, and returns the damping of each parameter. */
  #measureCurvatures(): Float64Array {
    const { floats } = this.#heap;
    const parameters = this.#parameters;
    const tileCount = this.#tileCount;
    // What a motion's value and its two slopes weigh over a tile.
    const spread = [1, this.#batch.width ** 2 / 12, this.#batch.height ** 2 / 12];
    const damping = new Float64Array(parameters);
    for (let t = 0; t < tileCount; t++) {
      const texture = this.#batch.textures / 4 + t * TEXTURE_FLOATS;
      const scale = 1 / (4 * floats[texture]! + 1e-9);
      const xx = floats[texture + 1]! * scale + LEAST_STRUCTURE;
      const xy = floats[texture + 2]! * scale;
      const yy = floats[texture + 3]! * scale + LEAST_STRUCTURE;
      for (let a = 0; a < parameters; a++) {
        for (let b = 0; b <= a; b++) {
          let sum = 0;
          for (let m = 0, p = this.#motionIndex(a, t), q = this.#motionIndex(b, t); m < 3; m++, p++, q++) {
            const across = xx * floats[q]! + xy * floats[q + 3]!;
            const down = xy * floats[q]! + yy * floats[q + 3]!;
            sum += spread[m]! * (floats[p]! * across + floats[p + 3]! * down);
          }
          floats[this.#curvatures / 4 + (a * parameters + b) * tileCount + t] = sum;
          floats[this.#curvatures / 4 + (b * parameters + a) * tileCount + t] = sum;
          if (a === b) damping[a]! += DAMPING * sum;
        }
      }
    }
    return damping;
  }
}
