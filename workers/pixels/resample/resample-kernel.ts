import { instantiateKernels, PAGE_BYTES } from '../../kernels/instantiate.js';

/** See kernels/assembly/resample.ts. */
interface Kernels {
  widen(from: number, to: number, count: number, sampleBytes: number, alphaOf: number): void;
  resample(...arguments_: (number | boolean)[]): void;
}

const sinc = (x: number) => (x === 0 ? 1 : Number.isInteger(x) ? 0 : Math.sin(Math.PI * x) / (Math.PI * x));

export const FILTERS = {
  lanczos: { taps: 6, weight: (x: number) => sinc(x) * sinc(x / 3) },
  bicubic: {
    taps: 4,
    // Catmull-Rom's
    weight: (x: number) => (x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((2.5 - 0.5 * x) * x - 4) * x + 2),
  },
  // The kernel has no filter of two taps.
  bilinear: { taps: 4, weight: (x: number) => Math.max(1 - x, 0) },
};

export const TILE = { width: 256, height: 64 };
/** The most source pixels that one tile may read. */
export const WINDOW_PIXELS = 4 * TILE.width * TILE.height;
/** The sum of a phase's integer weights. */
export const INTEGER_UNIT = 2 ** 14;

const PHASES = 1024;
const PHASE_BYTES = 48;
const LARGEST_PIXEL_BYTES = 16;
const OVERRUN_BYTES = 64;

let end = 0;
const reserve = (bytes: number) => (end += bytes + OVERRUN_BYTES) - bytes - OVERRUN_BYTES;

export const ADDRESS = {
  settings: reserve(128),
  lanczos: reserve(PHASES * PHASE_BYTES),
  bicubic: reserve(PHASES * PHASE_BYTES),
  bilinear: reserve(PHASES * PHASE_BYTES),
  scratch: reserve(128 * TILE.width),
  tile: reserve(TILE.width * TILE.height * LARGEST_PIXEL_BYTES),
  window: reserve(WINDOW_PIXELS * LARGEST_PIXEL_BYTES),
  floats: reserve(WINDOW_PIXELS * LARGEST_PIXEL_BYTES),
  shiftsX: reserve(4 * TILE.width * TILE.height),
  shiftsY: reserve(4 * TILE.width * TILE.height),
};

/** Indices into `settings`. */
export const SETTING = { matrix: 0, bounds: 12, gain: 16, bias: 20, border: 24, opaque: 28 };

function tabulate(buffer: ArrayBufferLike, filter: keyof typeof FILTERS): void {
  const { taps, weight } = FILTERS[filter];
  for (let phase = 0; phase < PHASES; phase++) {
    const centre = taps / 2 - 1 + phase / PHASES;
    const raw = Array.from({ length: taps }, (_, tap) => weight(Math.abs(tap - centre)));
    const total = raw.reduce((sum, value) => sum + value);
    const integers = raw.map((value) => Math.round((value / total) * INTEGER_UNIT));
    // Rounding must not brighten or darken an even area.
    integers[Math.round(centre)]! += INTEGER_UNIT - integers.reduce((sum, value) => sum + value);
    const at = ADDRESS[filter] + phase * PHASE_BYTES;
    new Float32Array(buffer, at, taps).set(raw.map((value) => value / total));
    new Int16Array(buffer, at + 24, taps).set(integers);
  }
}

function create() {
  const pages = Math.ceil(end / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  for (const filter of Object.keys(FILTERS)) tabulate(memory.buffer, filter as keyof typeof FILTERS);
  return {
    ...instantiateKernels<Kernels>('resample', memory),
    bytes: Buffer.from(memory.buffer),
    settings: new Float32Array(memory.buffer, ADDRESS.settings, 32),
    shifts: {
      x: new Float32Array(memory.buffer, ADDRESS.shiftsX, TILE.width * TILE.height),
      y: new Float32Array(memory.buffer, ADDRESS.shiftsY, TILE.width * TILE.height),
    },
  };
}

let instance: ReturnType<typeof create> | undefined;

/** This thread's kernel, with a few megabytes of memory through which frames of any size pass tile by tile. */
export function resampleKernel(): ReturnType<typeof create> {
  return (instance ??= create());
}
