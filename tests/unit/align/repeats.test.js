import { expect, test } from 'vitest';
import { firstTakes } from '#out/workers/align/review/repeats.js';

test('one take stands for each shot, and the host for its own', () => {
  const repeats = [[1], [0], [], [4, 5], [3, 5], [3, 4]];
  expect(firstTakes({ moving: 6, host: 4 }, repeats)).toEqual([0, 0, 2, 4, 4, 4]);
});

test('a chain of likeness, as along a bracket, holds no takes', () => {
  const repeats = [[1, 2], [0, 2, 3], [0, 1, 3], [1, 2, 4], [3], [6], [5]];
  expect(firstTakes({ moving: 7, host: 0 }, repeats)).toEqual([0, 1, 2, 3, 4, 5, 5]);
});

test('a frame that an earlier group placed stands for none', () => {
  const repeats = [
    [1, 2],
    [0, 2],
    [0, 1],
  ];
  expect(firstTakes({ moving: 2, host: 2 }, repeats)).toEqual([0, 0]);
});
