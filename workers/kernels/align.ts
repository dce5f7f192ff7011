import { instantiateKernels, PAGE_BYTES } from './instantiate.js';

/** A byte offset into the kernels' memory. */
export type Pointer = number;
/** WebAssembly returns a boolean as 0 or 1. */
type Flag = 0 | 1;

type Channels = [count: number, channels: number, red: number, green: number, blue: number, offset: number];
type FourRows = [a: Pointer, b: Pointer, c: Pointer, d: Pointer, width: number, target: Pointer];
type Extent = [width: number, height: number];
type Affine = [xx: number, xy: number, x0: number, yx: number, yy: number, y0: number];

/** Each is described where it is written, in `assembly/solver`. */
export interface AlignKernels {
  mixBytes(source: Pointer, target: Pointer, ...channels: Channels): Flag;
  mixDeep(
    source: Pointer,
    target: Pointer,
    ...rest: [...Channels, isFloat: boolean, black: number, white: number, isLinear: boolean]
  ): Flag;
  halve(...rest: [...FourRows, line: Pointer]): void;
  halveAroundHoles(...rows: FourRows): void;
  packStrip(
    source: Pointer,
    sourceStride: number,
    ...rest: [...Extent, target: Pointer, sampleBytes: number, keepHoles: boolean]
  ): void;
  unpackStrip(
    source: Pointer,
    sourceStride: number,
    sampleBytes: number,
    ...rest: [...Extent, target: Pointer, targetStride: number]
  ): void;
  mendRow(above: Pointer, row: Pointer, below: Pointer, width: number, floor: number): void;
  mendImage(image: Pointer, ...rest: [...Extent, floor: number]): void;
  blur(source: Pointer, target: Pointer, ...rest: [...Extent, gap: number, line: Pointer]): void;
  localContrast(
    image: Pointer,
    ...rest: [
      ...Extent,
      meanGap: number,
      deviationGap: number,
      floor: number,
      hasHoles: boolean,
      scratch: Pointer,
    ]
  ): void;
  warp(image: Pointer, ...rest: [...Extent, tile: Pointer, weights: Pointer, ...Extent, ...Affine]): void;
  gram(rows: Pointer, others: Pointer, count: number, length: number, target: Pointer): void;
  multiply(
    left: Pointer,
    right: Pointer,
    rows: number,
    inner: number,
    columns: number,
    target: Pointer,
  ): void;
  lowRankWeights(gram: Pointer, size: number, ridge: number, precision: Pointer, coupling: Pointer): void;
  motionMoments(
    samples: Pointer,
    residuals: Pointer,
    ...rest: [...Extent, target: Pointer, stride: number]
  ): void;
  sharedTexture(
    samples: Pointer,
    residuals: Pointer,
    precision: number,
    ...rest: [...Extent, target: Pointer]
  ): void;
  expandHessian(blocks: Pointer, parameters: number, frames: number, moving: number, target: Pointer): void;
  cholesky(matrix: Pointer, size: number): Flag;
  substitute(factor: Pointer, size: number, vector: Pointer): void;
  orientationField(image: Pointer, ...rest: [...Extent, floor: number, target: Pointer]): void;
  forwardFft(image: Pointer, ...rest: [...Extent, turns: Pointer, spectrum: Pointer]): void;
  correlate(moving: Pointer, fixed: Pointer, ...rest: [...Extent, turns: Pointer, target: Pointer]): void;
  findPeak(values: Pointer, background: Pointer, weights: Pointer, count: number, spread: Pointer): number;
}

/** The kernels with views of their memory, which never grows. */
export interface Heap {
  memory: WebAssembly.Memory;
  kernels: AlignKernels;
  bytes: Uint8Array;
  ints: Int32Array;
  floats: Float32Array;
  doubles: Float64Array;
}

export function attachHeap(memory: WebAssembly.Memory): Heap {
  const { buffer } = memory;
  return {
    memory,
    kernels: instantiateKernels<AlignKernels>('align', memory),
    bytes: new Uint8Array(buffer),
    ints: new Int32Array(buffer),
    floats: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
  };
}

/** Pages that are never touched cost address space only. */
export function createHeap(bytes: number): Heap {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  return attachHeap(new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }));
}
