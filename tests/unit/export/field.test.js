import { expect, test } from 'vitest';
import { plainLayout } from '#out/workers/images/bands.js';
import { commonArea } from '#out/workers/pixels/geometry/common-area.js';
import { bandRenderer } from '#out/workers/pixels/resample/resample-bands.js';
import { locate } from '../../support/bent.js';
import { paint } from '../../support/images.js';
import { signedRandom } from '../../support/motions.js';

const SIZE = { width: 301, height: 150 };
const LAYOUT = plainLayout({ depth: 'float32', channels: 3 });
/** Each pixel holds its own place, and a 1. */
const PLACES = paint(SIZE.width, SIZE.height, 3, Float32Array, (x, y, channel) => [x, y, 1][channel]);

function bentMotion(seed) {
  const random = signedRandom(seed);
  const shifts = () => Array.from({ length: 7 * 4 }, () => 9 * random());
  const turn = 0.05 * random();
  return {
    matrix: [
      [1, -turn, 3 * random()],
      [turn, 1, 3 * random()],
      [1e-5 * random(), 0, 1],
    ],
    field: { left: 10, top: -20, spacing: 45, columns: 7, x: shifts(), y: shifts() },
  };
}

const isInside = ([x, y], rim) =>
  x >= rim && y >= rim && x <= SIZE.width - 1 - rim && y <= SIZE.height - 1 - rim;

test.each([
  ['values', LAYOUT, 0.003],
  ['labels', { ...LAYOUT, discrete: true }, 0.501],
])('%s come from where the field and then the matrix lead', (_, layout, tolerance) => {
  const motion = bentMotion(1);
  const [origin, width, height] = [{ left: 7, top: 5 }, 290, 140];
  const { samples } = bandRenderer(PLACES, layout, 'zero', { ...motion, filter: 'bicubic' })(
    origin,
    width,
    height,
  );
  let [worst, strays] = [0, 0];
  for (let at = 0; at < width * height; at++) {
    const place = locate(motion, origin.left + (at % width), origin.top + Math.floor(at / width));
    if (isInside(place, 2))
      worst = Math.max(worst, ...place.map((value, axis) => Math.abs(value - samples[3 * at + axis])));
    else if (!isInside(place, -0.51) && samples[3 * at + 2] !== 0) strays++;
  }
  expect(worst).toBeLessThan(tolerance);
  expect(strays).toBe(0);
});

test.each([1, 2, 3, 4, 5])(
  'the common area holds nothing that a bent frame leaves uncovered (%i)',
  (seed) => {
    const motion = bentMotion(seed);
    const whole = { left: 0, top: 0, right: SIZE.width, bottom: SIZE.height };
    const { left, top, right, bottom } = commonArea([{ ...motion, ...SIZE }], whole);
    let uncovered = 0;
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) if (!isInside(locate(motion, x, y), -0.2)) uncovered++;
    }
    expect(uncovered).toBe(0);
    expect((right - left) * (bottom - top)).toBeGreaterThan(0.7 * SIZE.width * SIZE.height);
  },
);
