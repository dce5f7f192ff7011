// This thread's memory for planes. It is a stack: what is made inside `withScratch` is gone when that returns.
import { areaOf, type Size } from '../geometry/rectangle.js';
import { instantiateKernels, PAGE_BYTES } from '../../kernels/instantiate.js';
import type { MergeKernels } from '../../kernels/merge.js';

/** Floats, row after row. */
export interface Plane extends Size {
  at: number;
}

/** Pages that are never touched cost address space only. */
const HEAP_BYTES = 2 ** 30;
/** Kernels work in whole vectors, so they may touch this much on either side of a block. */
const SLACK = 64;

function create() {
  const pages = HEAP_BYTES / PAGE_BYTES;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  const { buffer } = memory;
  const kernels = instantiateKernels<MergeKernels>('merge', memory);
  return {
    kernels,
    buffer,
    floats: new Float32Array(buffer),
    integers: new Int32Array(buffer),
    next: 2 * SLACK,
  };
}

let current: ReturnType<typeof create> | undefined;

export const heap = () => (current ??= create());

export function releaseHeap(): void {
  current = undefined;
}

export function allocate(bytes: number): number {
  const start = heap().next;
  heap().next += Math.ceil(bytes / SLACK) * SLACK + SLACK;
  if (heap().next > HEAP_BYTES) throw new RangeError('Merging ran out of working memory.');
  return start;
}

export function withScratch<Value>(work: () => Value): Value {
  const { next } = heap();
  try {
    return work();
  } finally {
    heap().next = next;
  }
}

export const valuesOf = (plane: Plane) => heap().floats.subarray(plane.at / 4, plane.at / 4 + areaOf(plane));

/** Holds whatever was there before, unless it is given a value. */
export function newPlane({ width, height }: Size, value?: number): Plane {
  const plane = { width, height, at: allocate(4 * width * height) };
  if (value !== undefined) valuesOf(plane).fill(value);
  return plane;
}

export const newPlanes = (count: number, size: Size, value?: number) =>
  Array.from({ length: count }, () => newPlane(size, value));

/** The planes' addresses, for a kernel that takes several. */
export function listOf(planes: Plane[]): number {
  const list = allocate(4 * planes.length);
  heap().integers.set(
    planes.map(({ at }) => at),
    list / 4,
  );
  return list;
}
