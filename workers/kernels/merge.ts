// Declares assembly/merge.ts, which says what each kernel does.

type Pointer = number;
type Filter = (source: Pointer, width: number, height: number, target: Pointer, line: Pointer) => void;

export const OPERATIONS = {
  multiplyAdd: 0,
  mix: 1,
  clamp: 2,
  subtract: 3,
  divide: 4,
  least: 5,
  most: 6,
  choose: 7,
  less: 8,
  distance: 9,
  squareRoot: 10,
  logarithm: 11,
  exponential: 12,
};

export interface MergeKernels {
  apply(operation: number, target: Pointer, count: number, operands: Pointer): void;
  contest(
    best: Pointer,
    total: Pointer,
    score: Pointer,
    share: Pointer,
    count: number,
    squarings: number,
  ): void;
  lookUp(source: Pointer, target: Pointer, count: number, table: Pointer, steps: number): void;
  order(low: Pointer, high: Pointer, count: number): void;
  pick(planes: Pointer, ranks: Pointer, target: Pointer, count: number): void;
  fitNormals(
    planes: Pointer,
    lights: Pointer,
    frames: number,
    count: number,
    limits: Pointer,
    fitted: Pointer,
    scratch: Pointer,
  ): void;
  blur: Filter;
  dilate: Filter;
  expand: Filter;
  reduce: Filter;
  widen(from: Pointer, to: Pointer, count: number, sampleBytes: number, alphaOf: 0): void;
  separate(source: Pointer, channels: number, count: number, planes: Pointer, gain: number): void;
  interleave(planes: Pointer, channels: number, count: number, target: Pointer): void;
  narrow(samples: Pointer, count: number, sampleBytes: number): void;
}
