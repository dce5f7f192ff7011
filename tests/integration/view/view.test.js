import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { valueOf } from '#out/messages/outcome.js';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { makeSample } from '../../support/sample.js';

const UNMOVED = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const ramp = (x, y) => 20 + x / 2 + y / 4;

async function engineWith(frames) {
  const engine = createEngine({ viewing: true, threads: 1 });
  onTestFinished(() => engine.close());
  valueOf(await engine.start('load', { frames }).outcome);
  const start = (request) =>
    engine.start('view', {
      blend: 'mean',
      frames,
      matrices: frames.map(() => UNMOVED),
      tone: { stops: 0, even: false },
      ...request,
    });
  return { engine, start, view: async (request) => valueOf(await start(request).outcome) };
}

async function writeFrame(width, height, valueAt) {
  const path = join(temporaryFolder(), 'frame.png');
  const samples = Uint8Array.from({ length: width * height }, (_, at) =>
    Math.round(valueAt(at % width, Math.floor(at / width))),
  );
  await sharp(samples, { raw: { width, height, channels: 1 } }).toFile(path);
  return { path };
}

test.each([1, 1.5, 4, 7.3])('a homography is sampled at the right places with a step of %d', async (step) => {
  const { view } = await engineWith([await writeFrame(301, 203, ramp)]);
  const matrix = [
    [0.98, -0.05, 14],
    [0.04, 1.01, 6],
    [1e-4, -2e-4, 1],
  ];
  const grid = { left: 12.5, top: 9, step, width: 30, height: 20 };
  const { pixels } = await view({ matrices: [matrix], grid });
  const errors = Array.from({ length: 600 }, (_, at) => {
    const point = [
      grid.left + ((at % 30) + 0.5) * step - 0.5,
      grid.top + (Math.floor(at / 30) + 0.5) * step - 0.5,
    ];
    const [x, y, w] = matrix.map((row) => row[0] * point[0] + row[1] * point[1] + row[2]);
    return pixels[4 * at] - ramp(x / w, y / w);
  });
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(2);
  expect(Math.abs(errors.reduce((sum, error) => sum + error) / 600)).toBeLessThan(0.6);
});

test('the mean of frames of different sizes counts each only where it reaches', async () => {
  const { view } = await engineWith([
    await writeFrame(40, 40, () => 100),
    await writeFrame(80, 40, () => 200),
  ]);
  const { pixels } = await view({ grid: { left: 0, top: 0, step: 40, width: 3, height: 1 } });
  expect([...pixels]).toEqual([150, 150, 150, 255, 200, 200, 200, 255, 0, 0, 0, 0]);
});

test('bands of the edge overlay join without a seam', async () => {
  const { frames } = await makeSample(temporaryFolder(), { width: 160, height: 120, frames: 2 });
  const { view } = await engineWith(frames);
  const band = async (top, height) =>
    (await view({ blend: 'edges', grid: { left: 0, top, step: 1, width: 160, height } })).pixels;
  const whole = await band(0, 120);
  const joined = [...(await band(0, 50)), ...(await band(50, 70))];
  expect(whole.filter((value, at) => at % 4 < 3 && value > 200).length).toBeGreaterThan(100);
  expect(joined.filter((value, at) => Math.abs(value - whole[at]) > 1)).toEqual([]);
});

test('a matrix that leads nowhere gives an empty view, and a frame that is not loaded an error', async () => {
  const { view, start } = await engineWith([await writeFrame(64, 64, ramp)]);
  const grid = { left: 0, top: 0, step: 1, width: 4, height: 4 };
  for (const matrix of [
    UNMOVED.map(() => [0, 0, 0]),
    [
      [1, 0, 1e12],
      [0, 1, -1e12],
      [0, 0, 1],
    ],
  ]) {
    expect((await view({ matrices: [matrix], grid })).pixels).toEqual(new Uint8ClampedArray(64));
  }
  expect(await start({ frames: [{ path: 'absent.png' }], grid }).outcome).toMatchObject({
    failure: { kind: 'input' },
  });
});

test('views are drawn while a paused solve holds every thread of the pool', async () => {
  const { frames } = await makeSample(temporaryFolder(), { width: 320, height: 240, frames: 5 });
  const { engine, view } = await engineWith(frames);
  const settings = {
    model: 'affine',
    reference: 0,
    ignore: [],
    maxIterations: 1000,
    convergenceThreshold: 1e-300,
  };
  let solve;
  await new Promise((resolve) => {
    solve = engine.start(
      'align',
      { frames, settings },
      { report: ({ type }) => type === 'iteration' && resolve() },
    );
  });
  solve.pause();
  const { pixels } = await view({ grid: { left: 0, top: 0, step: 4, width: 80, height: 60 } });
  expect(new Set(pixels).size).toBeGreaterThan(20);
  solve.stop();
  expect((await solve.outcome).status).toBe('stopped');
});

test.each([
  ['the temporary file', ''],
  ['memory, when there is no temporary folder', 'gone'],
])('a large frame is shown in colour from %s', async (_, subfolder) => {
  const folder = temporaryFolder();
  const path = join(folder, 'large.png');
  const background = { r: 200, g: 120, b: 40 };
  await sharp({ create: { width: 2400, height: 1800, channels: 3, background } }).toFile(path);
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, join(folder, subfolder));
  onTestFinished(() => vi.unstubAllEnvs());
  const { view } = await engineWith([{ path }]);
  const { pixels } = await view({ grid: { left: 2300, top: 1700, step: 1, width: 1, height: 1 } });
  Object.values(background).forEach((value, channel) =>
    expect(Math.abs(pixels[channel] - value)).toBeLessThanOrEqual(2),
  );
});
