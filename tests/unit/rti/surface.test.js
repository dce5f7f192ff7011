import { expect, test } from 'vitest';
import { leastSquares } from '#out/workers/merge/least-squares.js';
import { newPlane, valuesOf } from '#out/workers/pixels/planes/heap.js';
import { cosineTransform } from '#out/workers/merge/surface/cosine-transform.js';
import { fitNormals } from '#out/workers/merge/surface/fit-normals.js';
import { analyseRows, solveColumns, synthesiseRows } from '#out/workers/merge/surface/integrate.js';
import { hash } from '#out/workers/jobs/sample/noise.js';
import { dome, dot, unit } from '../../support/rti.js';

function plainFit(values, lights) {
  const there = values.flatMap((value, frame) => (value < 0 ? [] : { value, terms: lights[frame] }));
  const sorted = there.map(({ value }) => value).sort((a, b) => a - b);
  const ranked = (share) => sorted[Math.floor(share * sorted.length + 1e-4)];
  const shadow = 0.2 * ranked(0.7);
  const lit = sorted.filter((value) => value >= shadow);
  const ceiling = lit[Math.min(Math.floor(Math.max(lit.length / 2, 4)), lit.length - 1)];
  const litness = (value) =>
    Math.abs(value - 1) <= 0.02 ? 0 : Math.min(Math.max(value / shadow - 0.5, 0), 1);
  const solve = (weigh) =>
    leastSquares(
      there.map((each) => ({ ...each, weight: weigh(each) })),
      3,
    );
  const refit = (fit) =>
    solve(({ value, terms: [x, y, z] }) => {
      const predicted = dot(fit, [x, y, z]);
      const mattness = (1 - dot(unit(fit), unit([x, y, z + 1]))) ** 2 + 1e-5;
      const off = (value - predicted) / (0.05 * Math.hypot(...fit));
      return ((litness(value) * (predicted > 0) + 1e-3) * mattness) / (1 + off ** 2);
    });
  const between = (low, high) =>
    solve(({ value }) => litness(value) * (value >= low && value <= high) + 1e-3);
  const support = (fit) =>
    there.reduce(
      (sum, { value, terms }) =>
        sum + litness(value) / (1 + ((value - Math.max(dot(fit, terms), 0)) / (0.3 * shadow)) ** 2),
      0,
    );
  const [dim, bright] = [between(0, ceiling), between(3 * shadow, ranked(0.9))];
  return refit(refit(support(bright) > 1.2 * support(dim) ? bright : dim));
}

test('the kernel fits normals as plain code does, with shadows, clipping and missing values', () => {
  const [lights, size] = [dome(19), { width: 53, height: 21 }];
  const pixels = Array.from({ length: size.width * size.height }, (_, pixel) => {
    const normal = unit([hash(pixel, 0, 1) - 0.5, hash(pixel, 1, 1) - 0.5, 0.6]);
    return lights.map((light, frame) => {
      const value = 0.7 * Math.max(dot(normal, light), 0) + 0.02 * hash(pixel, frame, 2);
      return Math.fround([-1, 1, 0.05 * value, value + 0.2][Math.floor(20 * hash(pixel, frame, 3))] ?? value);
    });
  });
  const planeOf = (valueOf) => {
    const plane = newPlane(size);
    valuesOf(plane).set(pixels.map(valueOf));
    return plane;
  };
  const frames = lights.map((_, frame) => planeOf((values) => values[frame]));
  const counts = planeOf((values) => values.filter((value) => value >= 0).length);
  const fitted = fitNormals(frames, counts, lights, () => {}).map(valuesOf);
  const misses = pixels.flatMap((values, pixel) =>
    plainFit(values, lights).map((part, axis) => Math.abs(part - fitted[axis][pixel])),
  );
  expect(Math.max(...misses)).toBeLessThan(1e-3);
});

test.for([1, 2, 7, 64, 97])(
  'the cosine transform of %i values is the plain sum, and can be undone',
  (length) => {
    const values = Float32Array.from({ length }, (_, index) => hash(index, length, 1));
    const row = values.slice();
    cosineTransform(length, false)(row);
    const plain = (k) =>
      values.reduce((sum, value, n) => sum + value * Math.cos((Math.PI * k * (n + 0.5)) / length), 0);
    expect([...row]).toEqual([...values].map((_, k) => expect.closeTo(plain(k), 4)));
    cosineTransform(length, true)(row);
    expect([...row]).toEqual([...values].map((value) => expect.closeTo(value, 4)));
  },
);

test('the slopes of a tilted saddle give it back exactly, however the work is split', () => {
  const [width, height] = [45, 31];
  const field = { width, height, values: new Float32Array(width * height) };
  const slopesAt = (y) => ({
    across: Float32Array.from({ length: width }, (_, x) => 0.3 + 0.02 * x),
    down: new Float32Array(width).fill(-0.04 * y),
  });
  for (const rows of [
    [9, height],
    [0, 9],
  ])
    analyseRows(field, rows, slopesAt);
  for (const columns of [
    [20, width],
    [0, 20],
  ])
    solveColumns(field, columns);
  synthesiseRows(field, [0, height]);
  const offsets = field.values.map((value, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    return value - (0.3 * x + 0.01 * x * x - 0.02 * y * y);
  });
  expect(Math.max(...offsets) - Math.min(...offsets)).toBeLessThan(1e-3);
});
