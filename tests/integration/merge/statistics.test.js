import { describe, expect, test } from 'vitest';
import { wave } from '../../support/images.js';
import { mergedPicture, readPicture, rmsBetween, runMerge, saveFrames, SIZE } from '../../support/merging.js';
import { lacksReaders, python } from '../../support/microscopy/index.js';

const scene = (x, y, channel) => 200 * wave(x, y, channel);
const OFFSETS = [0, 10, -4, 30, 4];
const SHIFTS = [
  [0, 0],
  [20, 0],
  [0, -15],
  [-8, 6],
  [0, 0],
];
const has = (frame, x, y) =>
  [x + SHIFTS[frame][0], y + SHIFTS[frame][1]].every(
    (at, axis) => at >= 0 && at < [SIZE.width, SIZE.height][axis],
  );

test.each(
  Object.entries({
    mean: (values) => values.reduce((sum, value) => sum + value) / values.length,
    median: (values) => (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2,
    max: (values) => values.at(-1),
    min: (values) => values[0],
  }),
)('the %s is of the frames that have the pixel', async (kind, plain) => {
  const frames = saveFrames(5, (x, y, channel, frame) => Math.round(scene(x, y, channel)) + OFFSETS[frame], {
    shifts: SHIFTS,
  });
  const expected = (x, y, channel) =>
    Math.round(scene(x, y, channel)) +
    plain(OFFSETS.filter((_, frame) => has(frame, x, y)).sort((a, b) => a - b));
  expect(rmsBetween(await mergedPicture(frames, { kind }), expected)).toBeLessThan(0.2);
});

test('the mean can reject a passer-by, and still lessens noise more than the median does', async () => {
  const frames = saveFrames(
    11,
    (x, y, channel, frame) => (Math.floor(x / 40) === frame && y < 40 ? 255 : scene(x, y, channel)),
    { noise: 9 },
  );
  const [plain, robust, median] = await Promise.all(
    [{ kind: 'mean' }, { kind: 'mean', reject: 3 }, { kind: 'median' }].map((each) =>
      mergedPicture(frames, each),
    ),
  );
  const [visited, quiet] = [
    [0, 0, 440, 40],
    [0, 50, 520, 160],
  ];
  expect(rmsBetween(plain, scene, visited)).toBeGreaterThan(10);
  expect(rmsBetween(robust, scene, visited)).toBeLessThan(2.2);
  expect(rmsBetween(robust, scene, quiet)).toBeLessThan(0.8 * rmsBetween(median, scene, quiet));
});

test.each(['mean', 'focus', 'exposure'])(
  '%s takes nothing from transparent pixels, and keeps what no frame has transparent',
  async (kind) => {
    const isHidden = (x, frame) => x < 20 || Math.floor(x / 150) === frame;
    const frames = saveFrames(
      3,
      (x, _, channel, frame) =>
        isHidden(x, frame) ? 255 * Number(channel === 0) : [128, 128, 128, 255][channel],
      { channels: 4 },
    );
    const picture = await mergedPicture(frames, { kind });
    expect([picture(5, 80, 3), picture(80, 80, 3), picture(200, 80, 3)]).toEqual([0, 255, 255]);
    expect(rmsBetween(picture, () => 128, [40, 0, 520, 160])).toBeLessThan(3);
  },
);

describe.skipIf(lacksReaders())('depth', () => {
  const size = { width: 40, height: 20 };
  const read = (path) =>
    python('pixels = tifffile.imread(given); answer([str(pixels.dtype), pixels.tolist()])', path);

  test('may be 16 bits from frames of 8, with the precision of the mean', async () => {
    const frames = saveFrames(4, (_x, _y, _channel, frame) => 100 + Number(frame === 0), {
      channels: 1,
      size,
    });
    const [type, rows] = read(
      (await runMerge(frames, { kind: 'mean' }, { out: 'mean.tif', bits: 16 })).picture,
    );
    expect([type, rows[3][3]]).toEqual(['uint16', Math.round(100.25 * 257)]);
  });

  test('keeps floats of any size, and passes over NaN', async () => {
    const frames = saveFrames(3, (x, _y, _channel, frame) => (x === frame ? NaN : -5000 + 4000 * frame), {
      channels: 1,
      size,
      Samples: Float32Array,
    });
    const [type, rows] = read((await runMerge(frames, { kind: 'mean' }, { out: 'mean.tif' })).picture);
    expect([type, rows[0].slice(0, 4)]).toEqual(['float32', [1000, -1000, -3000, -1000]]);
    const { picture, warnings } = await runMerge(frames, { kind: 'max' });
    expect(warnings).toEqual([expect.stringContaining('1 is taken as white')]);
    expect((await readPicture(picture))(10, 10)).toBe(255);
  });
});
