import { areaOf, whole, type Size } from '../../pixels/geometry/rectangle.js';
import type { Transform } from '../geometry/transform.js';
import { preparePatches, samplePatch } from '../patches.js';
import type { Pyramid } from '../../pixels/pyramid/levels.js';
import type { Solver } from '../solver.js';

/** In quanta. Detail well below this is like nothing. */
const FAINT = 0.2;
/** In pixels. The filters see the frame's edge from this near. */
const RIM = 12;

/**
 * For each pixel of `size`, how alike the frames' detail is within about 3 pixels of it, as the mean correlation of
 * all pairs. Strong detail counts most, so a star that passes a faint mark makes the frames differ there. The sides
 * of `size` are multiples of 4.
 */
export function likeness(solver: Solver, frames: Pyramid[], poses: Transform[], size: Size): Float32Array {
  const { heap } = solver;
  const { floats, kernels } = heap;
  const { width, height } = size;
  const arena = solver.arena.rest();
  const wanted = frames.map(({ levels }, frame) => ({ frame, rectangle: whole(levels[0]!) }));
  const patches = preparePatches({ ...solver, isPlain: true }, arena, frames, 0, wanted);
  const length = areaOf(size);
  const image = () => {
    const start = arena.take(length * 4) / 4;
    return floats.subarray(start, start + length).fill(0);
  };
  const [weights, a, b, sums, products, squares] = [
    image().fill(1),
    image(),
    image(),
    image(),
    image(),
    image(),
  ];
  const line = arena.take(width * 4 + 160);
  const blur = (source: Float32Array, target: Float32Array, gap: number) =>
    kernels.blur(source.byteOffset, target.byteOffset, width, height, gap, line);

  poses.forEach((pose, frame) => {
    solver.threads.check();
    samplePatch(heap, patches, frame, pose, whole(size), weights.byteOffset, b.byteOffset);
    blur(b, a, 1);
    blur(a, b, 2);
    for (let i = 0; i < length; i++) {
      const detail = a[i]! - b[i]!;
      products[i]! += detail * sums[i]!;
      sums[i]! += detail;
      squares[i]! += detail * detail;
    }
  });
  const gather = (values: Float32Array, spare: Float32Array) => {
    blur(values, spare, 1);
    blur(spare, values, 2);
    blur(values, spare, 4);
    return spare;
  };
  const [shared, total] = [gather(products, a), gather(squares, b)];
  const floor = frames.reduce((sum, { quantum }) => sum + (FAINT * quantum) ** 2, 0);
  const result = new Float32Array(length);
  for (let y = RIM; y < height - RIM; y++) {
    for (let i = y * width + RIM; i < (y + 1) * width - RIM; i++) {
      result[i] = (2 * shared[i]!) / ((frames.length - 1) * (total[i]! + floor));
    }
  }
  return result;
}
