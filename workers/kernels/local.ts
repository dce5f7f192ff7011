import type { Heap, Pointer } from './align.js';
import { instantiateKernels } from './instantiate.js';

type Knots = [axis: number, firstAlong: number, firstAcross: number, spacing: number, lineKnots: number];

/** Each is described where it is written, in `assembly/local`. */
interface LocalKernels {
  compareCell(samples: Pointer, residuals: Pointer, share: number, side: number, target: Pointer): void;
  addReadings(
    readings: Pointer,
    count: number,
    skipped: number,
    gain: number,
    ...rest: [...Knots, matrix: Pointer, stride: number, vector: Pointer, scratch: Pointer]
  ): void;
  solveBand(matrix: Pointer, size: number, band: number, stride: number, vector: Pointer): void;
}

const instances = new WeakMap<Heap, LocalKernels>();

/** The kernels for local motion, on the aligner's memory. */
export function localKernels(heap: Heap): LocalKernels {
  if (!instances.has(heap)) instances.set(heap, instantiateKernels<LocalKernels>('local', heap.memory));
  return instances.get(heap)!;
}
