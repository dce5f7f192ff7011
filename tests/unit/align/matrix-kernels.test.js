import { expect, test } from 'vitest';
import { expectClose, randoms, range, sum, workbench } from './heap.js';

const matrix = (rows, columns, entry) =>
  range(rows * columns, (i) => entry(Math.floor(i / columns), i % columns));
const product = (a, b, rows, inner, columns) =>
  matrix(rows, columns, (i, j) => sum(inner, (k) => a[i * inner + k] * b[k * columns + j]));
const plainGram = (a, b, count, length) =>
  matrix(count, count, (i, j) => sum(length, (k) => a[i * length + k] * b[j * length + k]) / length);

test.each([4, 12])('Gram matrices of %i rows, with themselves and with others', (count) => {
  const { kernels, put, room, get } = workbench();
  const [a, b] = [randoms(count * 44, 1), randoms(count * 44, 2)];
  const [rows, target] = [put(a), room(count * count * 4)];
  kernels.gram(rows, rows, count, 44, target);
  expectClose(get(target, count * count), plainGram(a, a, count, 44));
  kernels.gram(rows, put(b), count, 44, target);
  expectClose(get(target, count * count), plainGram(a, b, count, 44));
});

test.each([4, 32, 76])('multiplying into %i columns', (columns) => {
  const { kernels, put, room, get } = workbench();
  const [a, b] = [randoms(3 * 7, 1), randoms(7 * columns, 2)];
  const target = room(3 * columns * 4);
  kernels.multiply(put(a), put(b), 3, 7, columns, target);
  expectClose(get(target, 3 * columns), product(a, b, 3, 7, columns));
});

test('the precision inverts the ridged Gram matrix, and the coupling is their entrywise product less I', () => {
  const { kernels, put, room, get } = workbench();
  const rows = randoms(8 * 20);
  const gram = plainGram(rows, rows, 8, 20);
  const identity = matrix(8, 8, (i, j) => Number(i === j));
  const ridged = gram.map((value, i) => value + 0.05 * identity[i]);
  const [precision, coupling] = [room(256), room(256)];
  kernels.lowRankWeights(put(gram), 8, 0.05, precision, coupling);
  expectClose(product(get(precision, 64), ridged, 8, 8, 8), identity);
  expectClose(
    get(coupling, 64),
    get(precision, 64).map((value, i) => value * ridged[i] - identity[i]),
  );
});

const [WIDTH, HEIGHT] = [20, 16];
const tile = (seed) =>
  randoms(WIDTH * HEIGHT, seed).map((value, i) =>
    i % WIDTH === WIDTH - 1 || i >= WIDTH * (HEIGHT - 1) ? 0 : value,
  );

test('motion moments', () => {
  const { kernels, put, get } = workbench();
  const [s, r] = [tile(1), tile(2)];
  const target = put(range(12, () => 0));
  kernels.motionMoments(put(s), put(r), WIDTH, HEIGHT, target, 2);
  const places = [() => 1, (i) => (i % WIDTH) + 1 - WIDTH / 2, (i) => Math.floor(i / WIDTH) + 1 - HEIGHT / 2];
  const expected = [1, WIDTH].flatMap((next) =>
    places.flatMap((place) => {
      const total = sum(WIDTH * (HEIGHT - 1), (i) => place(i) * (r[i] * s[i + next] - s[i] * r[i + next]));
      return [total / (2 * WIDTH * HEIGHT), 0];
    }),
  );
  expectClose(get(target, 12), expected);
});

test('shared texture', () => {
  const { kernels, put, get } = workbench();
  const [s, r] = [tile(1), tile(2)];
  const target = put(range(8, () => 1));
  kernels.sharedTexture(put(s), put(r), 1.5, WIDTH, HEIGHT, target);
  const slope = (image, i, next) => image[i + next] - image[i - next];
  const shared = (i, next) => slope(s, i, next) * (1.5 * slope(s, i, next) - slope(r, i, next));
  const expected = range(8, () => 1);
  for (const y of [1, 4, 7, 8, 11]) {
    for (let x = 0, i = y * WIDTH; x < WIDTH; x++, i++) {
      const [dx, dy] = [slope(s, i, 1), slope(s, i, WIDTH)];
      [s[i] ** 2, dx * dx, dx * dy, dy * dy].forEach((term, k) => (expected[k] += term));
      expected[4 + (x >= 8) + 2 * (y >= 8)] += shared(i, 1) + shared(i, WIDTH);
    }
  }
  expectClose(get(target, 8), expected, 1e-3);
});

test('the normal equations are gathered by frame and solved', () => {
  const { kernels, put, room, get } = workbench();
  const [parameters, frames, moving, size] = [3, 4, 3, 9];
  const rows = randoms(12 * 20);
  const full = plainGram(rows, rows, 12, 20).map(Math.fround);
  const blocks = matrix(parameters ** 2, frames ** 2, (ab, ij) => {
    const row = Math.floor(ij / frames) * parameters + Math.floor(ab / parameters);
    return full[row * 12 + (ij % frames) * parameters + (ab % parameters)];
  });
  const solution = randoms(size, 2);
  const vector = put(
    range(size, (i) => sum(size, (j) => full[i * 12 + j] * solution[j])),
    Float64Array,
  );
  const hessian = room(size * size * 8);
  kernels.expandHessian(put(blocks), parameters, frames, moving, hessian);
  expect(kernels.cholesky(hessian, size)).toBe(1);
  kernels.substitute(hessian, size, vector);
  expectClose(get(vector, size, Float64Array), solution, 1e-9);
  expect(kernels.cholesky(put([1, 2, 2, 1], Float64Array), 2)).toBe(0);
});
