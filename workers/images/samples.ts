import { BAND_ARRAYS, bandCount, type SampleLayout } from './bands.js';
import type { Raster, SampleDepth } from './types.js';

export const SAMPLE_ARRAYS = { uint8: Uint8Array, uint16: Uint16Array, float32: Float32Array };

/** The value of white, and of an opaque pixel's alpha. */
export const FULL_SCALE = { uint8: 255, uint16: 65535, float32: 1 };

export function depthOf(samples: Raster['samples']): SampleDepth {
  return samples instanceof Float32Array ? 'float32' : samples instanceof Uint16Array ? 'uint16' : 'uint8';
}

export function bytesPerPixel({ depth, channels }: { depth: SampleDepth; channels: number }): number {
  return SAMPLE_ARRAYS[depth].BYTES_PER_ELEMENT * channels;
}

/** With every sample that the file holds, which may be more than its picture has. */
export function storedBytesPerPixel(form: {
  depth: SampleDepth;
  channels: number;
  layout?: SampleLayout;
}): number {
  const { layout } = form;
  return Math.max(
    bytesPerPixel(form),
    layout ? bandCount(layout) * BAND_ARRAYS[layout.type].BYTES_PER_ELEMENT : 0,
  );
}

/** The same memory, seen as samples. */
export function viewSamples(bytes: Uint8Array, depth: SampleDepth): Raster['samples'] {
  const Samples = SAMPLE_ARRAYS[depth];
  return new Samples(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / Samples.BYTES_PER_ELEMENT);
}
