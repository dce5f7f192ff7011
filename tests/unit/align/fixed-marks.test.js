import { describe, expect, test } from 'vitest';
import { IDENTITY, translation } from '#out/workers/align/geometry/transform.js';
import { paint } from '../../support/images.js';
import { shakes, signedRandom } from '../../support/motions.js';
import { shoot, spots, texture } from '../../support/scenes.js';
import { expectAligned } from './expect-aligned.js';
import { range } from './heap.js';

const SIZE = { width: 280, height: 240 };
const SHIFTS = { model: 'translation' };
const SHAKEN = shakes(SIZE, 5, { degrees: 0, zoom: 0 });
const DRIFTING = range(8, (i) => translation(1.1 * i, -0.6 * i));

/** Frames of a scene, each of whose values then goes through `mark` at its place on the sensor. */
const marked = (scene, motions, mark) =>
  shoot(scene, SIZE, motions).map(({ samples }) =>
    paint(SIZE.width, SIZE.height, 1, Uint8Array, (x, y) =>
      Math.min(mark(samples[y * SIZE.width + x], x, y), 255),
    ),
  );

const lots = Float32Array.from({ length: SIZE.width * SIZE.height }, signedRandom(8));
const lotAt = (x, y) => lots[y * SIZE.width + x];
const letters = texture(5, [3]);
const specks = spots(6, 2.5, 50);
const MARKS = {
  'hot and dead pixels': (value, x, y) => (lotAt(x, y) > 0.994 ? 230 : lotAt(x, y) < -0.997 ? 0 : value),
  'hot pixels that a colour camera has spread': (value, x, y) =>
    value + 120 * (lotAt(x & ~1, y & ~1) > 0.994),
  dust: (value, x, y) => value * (1 - (specks(x, y) - 20) / 170),
  'a time stamp and a scale bar': (value, x, y) =>
    (x > 15 && x < 190 && y > 15 && y < 45 && letters(x, y) > 0.1) ||
    (x > 170 && x < 260 && y > 210 && y < 216)
      ? 255
      : value,
  'a watermark': (value, x, y) =>
    y % 80 > 30 && y % 80 < 50 && letters(x, y) > 0 ? 0.7 * value + 76 : value,
};

describe.each(Object.entries(MARKS))('with %s', (_, mark) => {
  test('shaken stars are followed', () => {
    expectAligned(marked(spots(1, 1.5), SHAKEN, mark), SHAKEN, SHIFTS, 0.4);
  });

  test('slowly drifting cells are followed', () => {
    expectAligned(marked(spots(2, 3), DRIFTING, mark), DRIFTING, SHIFTS, 0.6);
  });

  test('a still stack stays still', () => {
    const still = range(4, () => IDENTITY);
    expect(expectAligned(marked(spots(3, 2), still, mark), still, {}, 0.1).hasPattern).toBe(false);
  });
});

test('a landscape under passing clouds is no pattern', () => {
  const [land, clouds] = [texture(1), texture(2, [9, 25])];
  const scene = (x, y, frame) => (y > 100 ? 110 + 60 * land(x, y) : 190 + 25 * clouds(x + 9 * frame, y));
  const still = range(6, () => IDENTITY);
  expect(expectAligned(shoot(scene, SIZE, still), still, SHIFTS).hasPattern).toBe(false);
});

test('a crop to the marks holds them still', () => {
  const frames = marked(spots(1, 1.5), SHAKEN, MARKS['a time stamp and a scale bar']);
  const selection = { crop: { left: 20, top: 16, width: 160, height: 28 } };
  expectAligned(
    frames,
    SHAKEN.map(() => IDENTITY),
    { ...SHIFTS, selection },
  );
});
