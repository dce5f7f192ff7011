import { expect, test } from 'vitest';
import { contentOf } from '#out/workers/pixels/pyramid/content.js';
import { valueRange } from '#out/workers/pixels/pyramid/value-range.js';
import { readColour } from '#out/workers/pixels/pyramid/read-colour.js';
import { paint } from '../../support/images.js';
import { texture } from '../../support/scenes.js';
import { store } from '../../support/solve.js';
import { expectClose, range } from './heap.js';

/** What a rectangle of a level should hold, given the colour at a point of full resolution. */
const expected = ({ left, top, width, height }, level, colourAt) =>
  range(width * height, (i) => {
    const centre = (index) => (index + 0.5) * 2 ** level - 0.5;
    return [...colourAt(centre(left + (i % width)), centre(top + Math.floor(i / width))), 255];
  }).flat();

test.each([
  ['a small frame', 301, 531, 1],
  ['a frame large enough to be kept in bytes', 2301, 1803, 2.5],
  ['a frame whose colour is halved twice', 4503, 3602, 2.5],
])('%s reads back in colour across strips and bands, at every level', (_, width, height, tolerance) => {
  const colourAt = (x, y) => [
    (x * 200) / width,
    30 + (y * 200) / height,
    240 - ((x + y) * 200) / (width + height),
  ];
  const frame = store(
    paint(width, height, 3, Uint8Array, (x, y, c) => Math.round(colourAt(x, y)[c])),
    { viewing: true },
  );
  expect(frame.levels.at(-1).width).toBeLessThan(40);
  frame.levels.forEach((plane, level) => {
    const [left, top] = [Math.max(plane.width - 180, 1), Math.min(plane.height >> 2, 230)];
    const rectangle = { left, top, width: plane.width - 1 - left, height: Math.min(plane.height >> 1, 80) };
    expectClose([...readColour(frame, level, rectangle)], expected(rectangle, level, colourAt), tolerance);
  });
});

test('transparent pixels stay so, and do not darken the levels above', () => {
  const frame = store(paint(64, 64, 2, Uint8Array, (x, y, c) => (x < 31 ? [200, 255] : [0, 0])[c]));
  const row = [...readColour(frame, 1, { left: 14, top: 9, width: 3, height: 1 })];
  expect(row).toEqual([200, 200, 200, 255, 200, 200, 200, 255, 0, 0, 0, 0]);
});

test.each([
  ['8 bits in 16', Uint16Array, (i) => i % 256, { black: 0, white: 255, quantum: 1 }],
  ['8 bits scaled to 16', Uint16Array, (i) => (i % 256) * 257, { black: 0, white: 65535, quantum: 1 }],
  ['10 bits in 16', Uint16Array, (i) => i % 900, { black: 0, white: 1023, quantum: 255 / 1023 }],
  ['floats with a hot pixel', Float32Array, (i) => (i === 7 ? 1e9 : (i % 5) - 1), { black: -1, white: 3 }],
  ['floats that are all zero', Float32Array, () => 0, { black: 0, white: 1 }],
])('the range of %s', (_, Samples, valueAt, wanted) => {
  expect(valueRange({ channels: 1, samples: Samples.from(range(4000, valueAt)) })).toMatchObject(wanted);
});

test('a slanted flat border is no content, but a plain background is', () => {
  const grain = texture(1, [1]);
  const framed = (isFlat) =>
    contentOf(paint(200, 200, 1, Uint8Array, (x, y) => (isFlat(x, y) ? 0 : 128 + 99 * grain(x, y))));
  const bordered = framed((x, y) => y < 8 + x / 20);
  expect(bordered.top).toBeGreaterThanOrEqual(18);
  expect(bordered.height).toBeGreaterThan(175);
  expect(framed((x, y) => Math.hypot(x - 100, y - 100) > 80)).toEqual({
    left: 0,
    top: 0,
    width: 200,
    height: 200,
  });
});
