import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { commonArea } from '#out/workers/pixels/geometry/common-area.js';
import { resample } from '#out/workers/pixels/resample/resample.js';
import { largestDifference, paint, waves } from '../../support/images.js';

const WHITE = { Uint8Array: 255, Uint16Array: 65535, Float32Array: 1 };
const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const FILTERS = {
  lanczos: (x) => (x < 3 ? sinc(x) * sinc(x / 3) : 0),
  bicubic: (x) =>
    x < 1 ? 1.5 * x ** 3 - 2.5 * x ** 2 + 1 : x < 2 ? -0.5 * x ** 3 + 2.5 * x ** 2 - 4 * x + 2 : 0,
};
const clamp = (value, most) => Math.min(Math.max(value, 0), most);

function project(matrix, x, y) {
  const [u, v, w] = matrix.map(([a, b, c]) => a * x + b * y + c);
  return w > 0 ? [u / w, v / w] : [-Infinity, -Infinity];
}

/** One sample, the slow and obvious way. */
function plainSample({ source: { width, height, channels, samples }, matrix, filter }, x, y, channel) {
  const [u, v] = project(matrix, x, y);
  if (u < -0.5 || v < -0.5 || u > width - 0.5 || v > height - 0.5) return 0;
  const weighByAlpha = channels % 2 === 0 && channel < channels - 1;
  let [sum, total] = [0, 0];
  for (let row = Math.floor(v) - 2; row <= v + 3; row++) {
    for (let column = Math.floor(u) - 2; column <= u + 3; column++) {
      const at = (clamp(row, height - 1) * width + clamp(column, width - 1)) * channels;
      const alpha = weighByAlpha ? samples[at + channels - 1] : 1;
      const weight = FILTERS[filter](Math.abs(row - v)) * FILTERS[filter](Math.abs(column - u)) * alpha;
      sum += weight * samples[at + channel];
      total += weight;
    }
  }
  return sum / total;
}

function run(resampling, { width, height, channels, samples }, origin = { left: 0, top: 0 }) {
  const target = {
    width,
    height,
    channels,
    samples: new samples.constructor(width * height * channels).fill(9),
  };
  resample({ filter: 'lanczos', ...resampling }, target, origin);
  return target;
}

function expectPlain(resampling, width, height, origin) {
  const { channels, samples } = resampling.source;
  const white = WHITE[samples.constructor.name];
  const actual = run(resampling, { width, height, channels, samples }, origin);
  const expected = paint(width, height, channels, Float64Array, (x, y, channel) => {
    const value = plainSample(resampling, x + origin.left, y + origin.top, channel);
    const isAlpha = channels % 2 === 0 && channel === channels - 1;
    return white === 1 && !isAlpha ? value : clamp(value, white);
  });
  // Positions are rounded to 1/1024 pixel, and these sources are noise.
  expect(largestDifference(actual.samples, expected.samples)).toBeLessThan(
    white / 700 + (white > 1 ? 0.5 : 0),
  );
}

function noise(width, height, channels, Samples) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const isAlpha = (channel) => channels % 2 === 0 && channel === channels - 1;
  const valueAt = (x, y, channel) =>
    WHITE[Samples.name] * (isAlpha(channel) ? 0.7 + 0.3 * random() : random());
  return paint(width, height, channels, Samples, valueAt);
}

const shift = (x, y) => [
  [1, 0, x],
  [0, 1, y],
  [0, 0, 1],
];
const TILTED = [
  [1.0213, 0.1071, -4.3137],
  [-0.0931, 0.9717, 2.7291],
  [0.00071, -0.00113, 1],
];

describe.each(['lanczos', 'bicubic'])('%s agrees with the plain version', (filter) => {
  test.each([Uint8Array, Uint16Array, Float32Array])('on %O', (Samples) => {
    for (const channels of [1, 2, 3, 4]) {
      expectPlain({ source: noise(31, 23, channels, Samples), matrix: TILTED, filter }, 37, 26, {
        left: 1,
        top: 2,
      });
    }
  });
});

test.each(
  Object.entries({
    'across tiles': [
      [1.0013, 0.0071, 0.3137],
      [-0.0031, 0.9977, 250.7291],
      [0, 0, 1],
    ],
    'for a quarter turn': [
      [0.0011, 1, 3.21],
      [-1, 0.0011, 290.37],
      [0, 0, 1],
    ],
    'when a tile needs more of the source than fits': [
      [2.0131, 0.9, 0.21],
      [0.7003, 5.017, 0.13],
      [0, 0, 1],
    ],
    'with a horizon in view': [
      [1.001, 0, 0.237],
      [0, 1.001, 0.113],
      [-0.005113, 0.001, 1],
    ],
    'far outside the source': shift(5000.5, 0),
  }),
)('it agrees %s', (_, matrix) => {
  expectPlain({ source: noise(400, 400, 1, Uint8Array), matrix, filter: 'lanczos' }, 270, 70, {
    left: 0,
    top: 0,
  });
});

test('whole-pixel shifts copy values exactly, even under transparent pixels', () => {
  const source = paint(9, 7, 4, Uint16Array, (x, y, channel) => (channel === 3 ? 0 : 1000 * x + y));
  const expected = paint(9, 7, 4, Uint16Array, (x, y, c) =>
    c === 3 || x > 6 || y < 1 ? 0 : 1000 * (x + 2) + y - 1,
  );
  expect(run({ source, matrix: shift(2, -1) }, source)).toEqual(expected);
});

test('the colour of transparent pixels does not bleed', () => {
  const source = paint(12, 4, 2, Uint8Array, (x, _, channel) => (x < 6 ? [40, 255] : [255, 0])[channel]);
  const { samples } = run({ source, matrix: shift(0.5, 0) }, source);
  expect([...samples.subarray(8, 12)]).toEqual([40, 255, 40, 128]);
});

test('the target may gain alpha, lose it to black, or have another depth', () => {
  const pixel = (Samples, ...values) =>
    paint(2, 1, values.length, Samples, (x, y, channel) => values[channel]);
  const convert = (source, like, more) => [...run({ source, matrix: shift(1, 0), ...more }, like).samples];
  expect(convert(pixel(Uint8Array, 1, 2, 3), pixel(Uint8Array, 0, 0, 0, 0))).toEqual([
    1, 2, 3, 255, 0, 0, 0, 0,
  ]);
  expect(convert(pixel(Uint16Array, 777), pixel(Uint16Array, 0, 0))).toEqual([777, 65535, 0, 0]);
  expect(convert(pixel(Uint8Array, 200, 51), pixel(Uint8Array, 0))).toEqual([40, 0]);
  expect(convert(pixel(Uint16Array, 257 * 99), pixel(Uint8Array, 0))).toEqual([99, 0]);
  expect(convert(pixel(Float32Array, 0.25, 7, -1), pixel(Uint16Array, 0, 0, 0))).toEqual([
    16384, 65535, 0, 0, 0, 0,
  ]);
  const inks = pixel(Uint8Array, 1, 2, 3, 0);
  expect(convert(inks, inks, { cmyk: true })).toEqual([1, 2, 3, 0, 0, 0, 0, 255]);
});

test('it can be stopped between tiles', () => {
  const source = waves(1, Uint8Array, { width: 600, height: 10 });
  let tiles = 0;
  const check = () => {
    if (++tiles === 2) throw new Error('stopped');
  };
  expect(() => run({ source, matrix: shift(0.5, 0), check }, source)).toThrow('stopped');
});

test('the common area is the largest rectangle that all frames cover', () => {
  const [width, height] = [14, 11];
  const within = (most) => fc.integer({ min: -997, max: 997 }).map((value) => (value / 997) * most);
  const matrix = fc.tuple(within(0.3), within(6), within(6), within(0.01)).map(([turn, x, y, tilt]) => [
    [1, turn, x],
    [-turn, 1, y],
    [tilt, 0, 1],
  ]);
  const property = fc.property(fc.array(matrix, { minLength: 1, maxLength: 3 }), (matrices) => {
    const inside = ([u, v]) => u >= -0.05 && v >= -0.05 && u <= width - 0.95 && v <= height - 0.95;
    const covered = paint(width, height, 1, Uint8Array, (x, y) =>
      matrices.every((m) => inside(project(m, x, y))),
    );
    const fits = (l, t, r, b) =>
      [l, r - 1].every((x) => [t, b - 1].every((y) => covered.samples[y * width + x]));
    let most = 0;
    for (let first = 0; first < width * height; first++) {
      for (let last = first; last < width * height; last++) {
        const [l, t, r, b] = [
          first % width,
          Math.floor(first / width),
          (last % width) + 1,
          Math.floor(last / width) + 1,
        ];
        if ((r - l) * (b - t) > most && fits(l, t, r, b)) most = (r - l) * (b - t);
      }
    }
    const frames = matrices.map((each) => ({ matrix: each, width, height }));
    const area = commonArea(frames, { left: 0, top: 0, right: width, bottom: height });
    expect(area ? (area.right - area.left) * (area.bottom - area.top) : 0).toBe(most);
    expect(!area || fits(area.left, area.top, area.right, area.bottom)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
