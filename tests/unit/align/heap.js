import { expect } from 'vitest';
import { Arena } from '#out/workers/kernels/arena.js';
import { createHeap } from '#out/workers/kernels/align.js';
import { signedRandom } from '../../support/motions.js';

/** Kernels with a heap, and ways to put arrays in it and read them back. */
export function workbench() {
  const { kernels, memory, bytes } = createHeap(2 ** 23);
  const arena = new Arena(0, bytes.length);
  const view = (pointer, length, Type = Float32Array) => new Type(memory.buffer, pointer, length);
  const put = (values, Type = Float32Array) => {
    const pointer = arena.take(values.length * Type.BYTES_PER_ELEMENT);
    view(pointer, values.length, Type).set(values);
    return pointer;
  };
  return { kernels, put, room: (size) => arena.take(size), get: (...where) => [...view(...where)] };
}

export const range = (length, valueAt = (index) => index) =>
  Array.from({ length }, (_, index) => valueAt(index));
export const sum = (length, term) => range(length, term).reduce((a, b) => a + b, 0);
export const randoms = (length, seed = 1) => range(length, signedRandom(seed)).map(Math.fround);

/** An image as rows padded to a multiple of four, and back. */
export const stride = (width) => Math.ceil(width / 4) * 4;
export const pad = (image, width) =>
  range((image.length / width) * stride(width), (i) =>
    i % stride(width) < width ? image[Math.floor(i / stride(width)) * width + (i % stride(width))] : 0,
  );
export const unpad = (padded, width) => padded.filter((_, i) => i % stride(width) < width);

export function expectClose(actual, expected, tolerance = 1e-4) {
  expect(actual).toHaveLength(expected.length);
  expect(
    actual.reduce((worst, value, i) => Math.max(worst, Math.abs(value - expected[i])), 0),
  ).toBeLessThanOrEqual(tolerance);
}
