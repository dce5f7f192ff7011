import { areaOf, whole, type Size } from '../geometry/rectangle.js';
import { atLevel, type Transform } from '../geometry/transform.js';
import { preparePatches, samplePatch } from '../patches.js';
import type { Pyramid } from '../pyramid/plane.js';
import type { Solver } from '../solver.js';

/** Added to a place's mean square, so that a nearly blank one is like nothing. */
const FAINT = 0.02;

/**
 * For each pixel of `size` at a level, how alike the frames' contrast is within about 3 pixels of it, as the mean
 * correlation of all pairs. The sides of `size` are multiples of 4.
 */
export function likeness(
  solver: Solver,
  frames: Pyramid[],
  poses: Transform[],
  level: number,
  size: Size,
): Float32Array {
  const { heap } = solver;
  const { floats, kernels } = heap;
  const arena = solver.arena.rest();
  const wanted = frames.map(({ levels }, frame) => ({ frame, rectangle: whole(levels[level]!) }));
  const patches = preparePatches(solver, arena, frames, level, wanted);
  const length = areaOf(size);
  const image = () => {
    const start = arena.take(length * 4) / 4;
    return floats.subarray(start, start + length).fill(0);
  };
  const [weights, samples, sums, products, squares] = [image().fill(1), image(), image(), image(), image()];
  poses.forEach((pose, frame) => {
    samplePatch(
      heap,
      patches,
      frame,
      atLevel(pose, level),
      whole(size),
      weights.byteOffset,
      samples.byteOffset,
    );
    for (let i = 0; i < length; i++) {
      const sample = samples[i]!;
      products[i]! += sample * sums[i]!;
      sums[i]! += sample;
      squares[i]! += sample * sample;
    }
  });
  const line = arena.take(size.width * 4 + 160);
  const blur = (values: Float32Array, spare: Float32Array) => {
    kernels.blur(values.byteOffset, spare.byteOffset, size.width, size.height, 1, line);
    kernels.blur(spare.byteOffset, values.byteOffset, size.width, size.height, 2, line);
    kernels.blur(values.byteOffset, spare.byteOffset, size.width, size.height, 4, line);
    return spare;
  };
  const [shared, total] = [blur(products, samples), blur(squares, sums)];
  const count = frames.length;
  const result = new Float32Array(length);
  for (let i = 0; i < length; i++) result[i] = (2 * shared[i]!) / ((count - 1) * (total[i]! + count * FAINT));
  return result;
}
