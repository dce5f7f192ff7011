import { context } from './context.js';
import { requireSharedMemory } from './errors.js';
import { parallelFor, shareLoop } from './loop.js';
import { ARRAYS_URL, defineModule, load, requireExport, resolve, type Export } from './modules.js';
import { currentToken } from './token.js';
import { warnOfUnknown } from './warnings.js';

export type NumberArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

interface ArrayClass<Array> {
  BYTES_PER_ELEMENT: number;
  new (buffer: never): Array;
}

export type Combine = (a: number, b: number) => number;

/** The same for any number of threads, so that a sum is rounded the same way on all machines. */
const CHUNKS = 1024;
const ITEMS_PER_CHECK = 16;

const self = defineModule(ARRAYS_URL);

/** A typed array in shared memory: of zeros, or a copy of some values. */
export function sharedArray<Array extends { set(values: never): void }>(
  kind: ArrayClass<Array>,
  contents: number | ArrayLike<number> | ArrayLike<bigint>,
): Array {
  requireSharedMemory('A shared array');
  const length = typeof contents === 'number' ? contents : contents.length;
  const array = new kind(new SharedArrayBuffer(length * kind.BYTES_PER_ELEMENT) as never);
  if (typeof contents !== 'number') array.set(contents as never);
  return array;
}

const isShared = (array: NumberArray) => array.buffer[Symbol.toStringTag] === 'SharedArrayBuffer';

function share(input: NumberArray): NumberArray {
  if (!ArrayBuffer.isView(input) || !('length' in input))
    throw new TypeError('The input must be a typed array');
  return isShared(input)
    ? input
    : sharedArray(input.constructor as unknown as ArrayClass<NumberArray>, input);
}

const chunksOf = (input: NumberArray) => Math.min(input.length, CHUNKS);

const startOf = (chunk: number, input: NumberArray) => Math.floor((chunk * input.length) / chunksOf(input));

function mapChunk(
  chunk: number,
  transform: Export,
  input: NumberArray,
  output: NumberArray,
  args: unknown[],
) {
  const run = resolve(transform);
  const token = currentToken();
  for (let index = startOf(chunk, input), end = startOf(chunk + 1, input); index < end; index++) {
    if (index % ITEMS_PER_CHECK === 0) token.check();
    const value = args.length === 0 ? run(input[index], index) : run(input[index], index, ...args);
    output[index] = requireNumber(value, transform);
  }
}

function reduceChunk(chunk: number, combine: Export, input: NumberArray, totals: Float64Array) {
  const run = resolve(combine);
  const token = currentToken();
  const start = startOf(chunk, input);
  let total = input[start]!;
  for (let index = start + 1, end = startOf(chunk + 1, input); index < end; index++) {
    if (index % ITEMS_PER_CHECK === 0) token.check();
    total = requireNumber(run(total, input[index]), combine);
  }
  totals[chunk] = total;
}

function requireNumber(value: unknown, from: Export<unknown>): number {
  if (typeof value === 'number') return value;
  throw new TypeError(`${from.name} must return a number, not ${Object.prototype.toString.call(value)}`);
}

/** Like `parallelFor`. Gives `transform(input[i], i, ...args)` at each `i` of a shared array. */
export function parallelMap<Args extends unknown[], Output extends NumberArray = Float64Array>(
  transform: Export<(value: number, index: number, ...args: Args) => number>,
  input: NumberArray,
  args: NoInfer<Args>,
  options: { into?: Output } = {},
): Output {
  warnOfUnknown(options, ['into'], 'parallelMap');
  requireExport(transform);
  const shared = share(input);
  const output = options.into ?? (sharedArray(Float64Array, input.length) as Output);
  if (!isShared(output) || output.length !== input.length) {
    throw new TypeError('`into` must be a shared array of the same length as the input');
  }
  shareLoop(self.mapChunk!, chunksOf(input), [transform, shared, output, args], [ARRAYS_URL, transform.url]);
  return output;
}

/** Like `parallelFor`. `combine` also joins partial results, so it must be associative. Order is kept. */
export function parallelReduce(combine: Export<Combine>, input: NumberArray, initial: number): number {
  requireExport(combine);
  const shared = share(input);
  const totals = sharedArray(Float64Array, chunksOf(input));
  shareLoop(self.reduceChunk!, totals.length, [combine, shared, totals], [ARRAYS_URL, combine.url]);
  const run = resolve(combine) as Combine;
  return totals.reduce((a, b) => run(a, b), initial);
}

const LOOPS = { for: parallelFor, map: parallelMap, reduce: parallelReduce };
export type LoopKind = keyof typeof LOOPS;

/** The task behind a pool's `for`, `map` and `reduce`. */
export async function runLoop(kind: LoopKind, target: Export, args: unknown[]): Promise<unknown> {
  await load(target.url);
  return Reflect.apply(LOOPS[kind], undefined, [target, ...args]);
}

context.modules.set(ARRAYS_URL, { mapChunk, reduceChunk, runLoop });
