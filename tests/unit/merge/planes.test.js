// The SIMD kernels against plain versions, at sizes that are no multiples of a vector.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPlanes, writePlanes } from '#out/workers/pixels/planes/transfer.js';
import { newSheet, readSamples } from '#out/workers/pixels/sheet.js';
import { openShelf } from '#out/workers/pixels/cache/shelf.js';
import * as arithmetic from '#out/workers/pixels/planes/arithmetic.js';
import { Blend, joinBands, splitBands } from '#out/workers/merge/planes/blend.js';
import { blur, dilate, expand, fillIn, halved, reduce } from '#out/workers/merge/planes/filters.js';
import { newPlane, valuesOf, withScratch } from '#out/workers/pixels/planes/heap.js';
import { medianOfSorted, sortPlanes } from '#out/workers/merge/planes/ranks.js';
import { largestDifference } from '../../support/images.js';
import { signedRandom } from '../../support/motions.js';

const side = fc.integer({ min: 1, max: 21 });

/** Runs `check` with a size, and a function that makes planes of random values from -1 to 1. */
function forPlanes(check) {
  const property = fc.property(side, side, fc.integer({ min: 1, max: 1e6 }), (width, height, seed) => {
    const random = signedRandom(seed);
    const make = (size = { width, height }) => {
      const plane = newPlane(size);
      valuesOf(plane).set(valuesOf(plane).map(random));
      return plane;
    };
    withScratch(() => check({ width, height }, make, seed));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
}

const within = (index, count) => Math.min(Math.max(index, 0), count - 1);
const at = (plane, x, y) => valuesOf(plane)[within(y, plane.height) * plane.width + within(x, plane.width)];

function expectPlane(plane, valueAt, tolerance = 1e-5) {
  const expected = Array.from(valuesOf(plane), (_, index) =>
    valueAt(index % plane.width, Math.floor(index / plane.width)),
  );
  expect(largestDifference(valuesOf(plane), expected)).toBeLessThan(tolerance);
}

test.each(
  Object.entries({
    multiplyAdd: (a, b, c) => a * b + c,
    mix: (a, b, c) => a + (b - a) * c,
    clamp: (a, b, c) => Math.min(Math.max(a, b), c),
    choose: (a, b, c) => (a > 0 ? b : c),
    subtract: (a, b) => a - b,
    divide: (a, b) => (b === 0 ? 0 : Math.fround(a / b)),
    least: (a, b) => Math.min(a, b),
    most: (a, b) => Math.max(a, b),
    less: (a, b) => Number(a < b),
    distance: (a, b) => Math.abs(a - b),
    squareRoot: (a) => Math.sqrt(Math.max(a, 0)),
  }),
)('%s takes planes and constants', (name, plain) => {
  forPlanes((_, make, seed) => {
    const operands = [make(), seed % 2 ? make() : (seed % 3) / 4, seed % 5 > 2 ? make() : 0.75].slice(
      0,
      plain.length,
    );
    expectPlane({ ...arithmetic }[name](...operands), (x, y) =>
      plain(...operands.map((each) => (typeof each === 'number' ? each : at(each, x, y)))),
    );
  });
});

test('a table is interpolated, and clamps its argument', () => {
  const table = arithmetic.tabulate((value) => value * value, 256);
  forPlanes((_, make) => {
    const plane = arithmetic.multiply(make(), 1.5);
    expectPlane(arithmetic.lookUp(plane, table), (x, y) => within(at(plane, x, y), 2) ** 2);
  });
});

const TAPS = [1, 4, 6, 4, 1].flatMap((across, x, all) =>
  all.map((down, y) => [x - 2, y - 2, (across * down) / 256]),
);
const smoothed = (valueAt, x, y) =>
  TAPS.reduce((sum, [dx, dy, weight]) => sum + weight * valueAt(x + dx, y + dy), 0);

test('the filters repeat a plane’s edges', () => {
  forPlanes((size, make) => {
    const [plane, small] = [make(), make(halved(size))];
    const own = (x, y) => at(plane, x, y);
    expectPlane(blur(plane), (x, y) => smoothed(own, x, y));
    expectPlane(reduce(plane), (x, y) => smoothed(own, 2 * x, 2 * y));
    expectPlane(dilate(plane, 2), (x, y) => Math.max(...TAPS.map(([dx, dy]) => own(x + dx, y + dy))));
    const spread = (x, y) => (x % 2 || y % 2 ? 0 : 4 * at(small, x / 2, y / 2));
    expectPlane(expand(small, size), (x, y) => smoothed(spread, x, y));
  });
});

test('bands add up to their plane, whatever rest they are given', () => {
  forPlanes((size, make) => {
    const plane = make();
    const { bands, rest } = splitBands(plane, 3, make(halved(size, 3)));
    expectPlane(joinBands(bands, rest), (x, y) => at(plane, x, y));
  });
});

test('a blend is the mean weighted by a power of the scores, which may be far too large for it', () => {
  forPlanes((size, make) => {
    const entries = [0, 1, 2, 3].map(() => [make(), arithmetic.multiplyAdd(make(), 1e9, 2e9)]);
    const blend = new Blend(size, 1, 8);
    for (const [values, score] of entries) blend.add([values], score);
    const sum = (x, y, term) =>
      entries.reduce((all, [values, score]) => all + term(at(values, x, y)) * at(score, x, y) ** 8, 0);
    expectPlane(blend.planes[0], (x, y) => sum(x, y, (value) => value) / sum(x, y, () => 1));
  });
});

test('any number of planes is sorted, and has its median', () => {
  forPlanes((size, make, seed) => {
    const planes = Array.from({ length: 1 + (seed % 37) }, () => make());
    const before = planes.map((plane) => arithmetic.copy(plane));
    const sorted = (x, y) => before.map((plane) => at(plane, x, y)).sort((a, b) => a - b);
    sortPlanes(planes, () => {});
    planes.forEach((plane, rank) => expectPlane(plane, (x, y) => sorted(x, y)[rank]));
    const count = planes.length;
    expectPlane(
      medianOfSorted(planes, newPlane(size, count)),
      (x, y) => (sorted(x, y)[(count - 1) >> 1] + sorted(x, y)[count >> 1]) / 2,
    );
  });
});

test('a hole is filled from its surroundings alone', () => {
  withScratch(() => {
    const size = { width: 50, height: 40 };
    const [values, weights] = [newPlane(size, 0.25), newPlane(size, 1)];
    valuesOf(values).fill(9, 100, 1900);
    valuesOf(weights).fill(0, 100, 1900);
    expectPlane(fillIn(values, weights), () => 0.25);
  });
});

test.each([
  ['uint8', Uint8Array, 255],
  ['uint16', Uint16Array, 65535],
  ['float32', Float32Array, 1],
])('planes become interleaved samples of %s, and back', (depth, Samples, white) => {
  forPlanes((size, make, seed) => {
    const channels = 1 + (seed % 4);
    const planes = Array.from({ length: channels }, () => arithmetic.multiply(make(), 1.2));
    const shelf = openShelf(Infinity);
    const sheet = newSheet(shelf, { width: size.width + 3, height: size.height + 1, channels, depth });
    const area = { ...size, left: 2, top: 1 };
    writePlanes(sheet, planes, area);
    const samples = new Samples(size.width * size.height * channels);
    readSamples(sheet, area, samples);
    readPlanes(sheet, area).forEach((plane, channel) => {
      const stored = (x, y) => samples[(y * size.width + x) * channels + channel] / white;
      expectPlane(plane, stored);
      const given = (x, y) => at(planes[channel], x, y);
      expectPlane(
        plane,
        white === 1 ? given : (x, y) => within(given(x, y), 2),
        white === 1 ? 1e-9 : 0.51 / white,
      );
    });
  });
});
