import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { merge } from '#out/stack/library.js';
import { readLightFile } from '#out/workers/images/light-file.js';
import { temporaryFolder } from '../../support/folders.js';
import { toSharp } from '../../support/images.js';
import { readPtm } from '../../support/read-ptm.js';
import { dome, dot, lightFileText, predictions, readRaster, saveCapture, unit } from '../../support/rti.js';

const COIN = resolve('../shared/stacks/rti-coin/dirs.lp');
const AS_THEY_LIE = { align: false, threads: 1 };

const normalAt = (x, y) => unit([0.2 * Math.sin(x / 7), 0.2 * Math.sin(y / 5 + 1), 1]);
const matt = (x, y, channel, light) =>
  (0.1 + [x / 130, 0.3, y / 100][channel]) * Math.max(dot(normalAt(x, y), light), 0);

async function fitAllButEveryFifth(lightFile) {
  const frames = await Promise.all(
    (await readLightFile(lightFile)).map(async ({ path, direction }) => ({
      path,
      light: unit(direction.map(Number)),
      ...(await readRaster(path)),
    })),
  );
  const [fitted, others] = [false, true].map((isLeftOut) =>
    frames.filter((_, index) => (index % 5 === 2) === isLeftOut),
  );
  const [listed, out] = ['some.lp', 'out.ptm'].map((name) => join(temporaryFolder(), name));
  writeFileSync(
    listed,
    lightFileText(
      fitted.map(({ path }) => path),
      fitted.map(({ light }) => light),
    ),
  );
  await merge('ptm', listed, { ...AS_THEY_LIE, out });
  const ptm = readPtm(out);
  return { ptm, ...predictions(ptm, fitted, others) };
}

test('a PTM predicts frames that it has not seen as well as an exact fit does', async () => {
  const folder = temporaryFolder();
  await saveCapture(folder, dome(25), matt);
  const { ptm, stored, exact } = await fitAllButEveryFifth(join(folder, 'lights.lp'));
  expect(ptm).toMatchObject({ version: 'PTM_1.2', format: 'PTM_FORMAT_LRGB', width: 96, height: 72 });
  expect(ptm.biases.every(Number.isInteger)).toBe(true);
  expect(exact).toBeGreaterThan(30);
  expect(stored).toBeGreaterThan(exact - 0.5);
});

test.skipIf(!existsSync(COIN))('so does that of a real coin', async () => {
  const { stored, exact } = await fitAllButEveryFifth(COIN);
  expect(stored).toBeGreaterThan(exact - 0.5);
});

test('a part that some frames lack is fitted to the others', async () => {
  const folder = temporaryFolder();
  const lights = dome(18);
  const valueAt = ([u, v]) => 0.5 + 0.3 * u - 0.2 * v;
  const files = await saveCapture(folder, lights, (_x, _y, _channel, light) => valueAt(light), {
    encode: (value) => value,
  });
  for (const file of [files[1], files[6], files[14]]) {
    const { samples, ...form } = await readRaster(file);
    const holed = Uint8Array.from({ length: (4 * samples.length) / 3 }, (_, at) =>
      at % 4 < 3 ? samples[0] : (at >> 2) % 96 < 40 ? 0 : 255,
    );
    await toSharp({ ...form, channels: 4, samples: holed })
      .png()
      .toFile(file);
  }
  const out = join(folder, 'out.ptm');
  await merge('ptm', files, { ...AS_THEY_LIE, lights: join(folder, 'lights.lp'), out });
  const { shade } = readPtm(out);
  for (const x of [10, 80])
    expect(Math.abs(shade(x, 30, lights[6])[1] - 255 * valueAt(lights[6]))).toBeLessThan(4);
});

test('one ring of lights gives a warning, and a PTM that is right on the ring', async () => {
  const folder = temporaryFolder();
  const ring = Array.from({ length: 8 }, (_, index) => [
    0.6 * Math.cos(index * 0.785),
    0.6 * Math.sin(index * 0.785),
    0.8,
  ]);
  const files = await saveCapture(folder, ring, matt);
  const out = join(temporaryFolder(), 'out.ptm');
  const { warnings } = await merge('ptm', folder, { ...AS_THEY_LIE, out });
  expect(warnings).toEqual([expect.stringContaining('one ring')]);
  const { samples } = await readRaster(files[3]);
  expect(Math.abs(readPtm(out).shade(20, 10, ring[3])[0] - samples[3 * (10 * 96 + 20)])).toBeLessThan(3);
});
