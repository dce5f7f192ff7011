import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { align, merge } from 'stillstack';
import { describe, expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { developWithDarktable, developWithLibRaw } from '../../support/develop.js';
import { temporaryFolder } from '../../support/folders.js';
import { DAYLIGHT, readTags, toSharp, TUNGSTEN, waves } from '../../support/images.js';
import { signedRandom } from '../../support/motions.js';
import { lacks } from '../../support/tools.js';
import {
  CARD,
  expectNear,
  HEIGHT,
  LAMP,
  merged,
  ORANGE,
  ORANGE_LIGHT,
  sceneWith,
  shootRaw,
  spread,
  valuesOf,
  WIDTH,
} from './support.js';

const BRACKET = [0.25, 1, 4];
const underTungsten = () => ({ lamp: TUNGSTEN });
const pixelOf = ({ width, samples }, [x, y]) => Array.from(samples.subarray(3 * (y * width + x)).slice(0, 3));

describe('white balance', () => {
  test('a bracket under a warm lamp keeps a gray card gray', async () => {
    const at = await merged('exposure', shootRaw(BRACKET, sceneWith(), underTungsten), 'fused.png');
    expect(spread(at(CARD))).toBeLessThan(0.01);
  });

  test('the reference’s serves all frames, whatever the camera chose for each', async () => {
    const guessed = (index) => ({
      lamp: TUNGSTEN,
      tags: index === 1 ? {} : { 50728: Int32Array.of(1, 3, 1, 1, 1, 1) },
    });
    const at = await merged('mean', shootRaw([1, 1, 1], sceneWith(), guessed), 'mean.tif', { reference: 1 });
    expectNear(at(CARD), 0.18, 0.002);
    expectNear(at(ORANGE), ORANGE_LIGHT, 0.002);
  });

  test('daylight leaves a warm lamp orange, and the lamp’s temperature makes it white', async () => {
    const frames = shootRaw([1, 1], sceneWith(), underTungsten);
    const [red, , blue] = (await merged('mean', frames, 'a.tif', { whiteBalance: 'daylight' }))(CARD);
    expect(red).toBeGreaterThan(3 * blue);
    expectNear((await merged('mean', frames, 'b.tif', { whiteBalance: 2856 }))(CARD), 0.18, 0.004);
    const outdoors = shootRaw([1, 1], sceneWith(), () => ({ lamp: DAYLIGHT }));
    expectNear((await merged('mean', outdoors, 'c.tif', { whiteBalance: 6504 }))(CARD), 0.18, 0.002);
  });

  test('copies keep daylight unless the flag says otherwise', async () => {
    const cwd = dirname(shootRaw([1, 1], sceneWith(), underTungsten)[0]);
    const cardWith = async (folder, ...flags) => {
      await runCli(['align', '.', '--save-imgs', '--out-dir', folder, ...flags], { cwd });
      return (await valuesOf(join(cwd, folder, 'shot-0.tif')))(CARD);
    };
    expect(spread(await cardWith('plain'))).toBeGreaterThan(0.2);
    expectNear(await cardWith('shot', '--white-balance', 'shot'), 0.18, 0.002);
    expect(
      await runCli(['merge', 'mean', '.', '-o', 'm.tif', '--white-balance', '50'], { cwd }),
    ).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--white-balance: .*2000 to 25000/),
    });
  });

  test('is refused with a warning for frames that are not RAW', async () => {
    const path = join(temporaryFolder(), 'a.png');
    await toSharp(waves()).toFile(path);
    const { warnings } = await merged('mean', [path, path], 'm.png', { whiteBalance: 3000 });
    expect(warnings).toEqual([expect.stringContaining('only for RAW')]);
  });
});

describe('a sensor’s white level', () => {
  test.each([0.62, 0.82, 1])('is found where it fills up at %d of its declared range', async (full) => {
    const frames = shootRaw(BRACKET, sceneWith(1.7), () => ({ full }));
    const light = await merged('radiance', frames, 'light.tif', { reference: 1 });
    expectNear(light(CARD), 0.18, 0.003);
    expectNear(light(LAMP), 1.7, 0.03);
    expectNear((await merged('mean', [frames[1], frames[1]], 'mean.png', { bits: 8 }))(LAMP), 1, 0.01);
    const { written } = await align([frames[1], frames[1]], { save: { directory: temporaryFolder() } });
    expect(spread((await valuesOf(written[0]))(LAMP))).toBeLessThan(0.005);
  });

  const noisy = (scene) => {
    const random = signedRandom(3);
    return (...place) => scene(...place) * (1 + 0.01 * random());
  };

  test.each([[[0.35, 0.6, 0.95]], [[0.9, 0.7, 0.45]], [[0.85, 0.85, 0.85]]])(
    'is not taken from an even backdrop of %j',
    async (colour) => {
      const frames = shootRaw(
        [1, 1],
        noisy((x, y, channel) => (y < 48 ? colour[channel] : 0.1)),
      );
      expectNear((await merged('mean', frames, 'mean.tif'))(LAMP), colour, 0.02);
      const { written } = await align(frames, { save: { directory: temporaryFolder() } });
      expectNear((await valuesOf(written[0]))(LAMP), colour, 0.02);
    },
  );

  test('is found despite hot pixels above it', async () => {
    const [path] = shootRaw([1], noisy(sceneWith(1.2)), () => ({ full: 0.8 }));
    const bytes = readFileSync(path);
    // The fixture's samples follow its header of 8 bytes.
    for (let x = 5; x < WIDTH; x += 5) bytes.writeUInt16LE(16383, 8 + 2 * ((60 + (x % 30)) * WIDTH + x));
    writeFileSync(path, bytes);
    expect(spread((await merged('mean', [path, path], 'mean.tif'))(LAMP))).toBeLessThan(0.005);
  });

  test('is not taken from an even wall that another frame outshines', async () => {
    const frames = shootRaw([1, 1.5], sceneWith(0.6));
    expectNear((await merged('max', frames, 'max.tif'))(LAMP), 0.9, 0.005);
  });
});

describe('brightness', () => {
  test('radiance keeps a dim reference’s values', async () => {
    const light = await merged('radiance', shootRaw([0.075, 0.3, 1.2]), 'light.tif', { reference: 1 });
    expectNear(light(CARD), 0.054, 0.001);
    expectNear(
      light(ORANGE),
      ORANGE_LIGHT.map((value) => 0.3 * value),
      0.002,
    );
  });

  test('tone-mapped radiance keeps gray gray and orange orange', async () => {
    const picture = await merged('radiance', shootRaw([0.075, 0.3, 1.2]), 'light.png', { reference: 1 });
    expect(spread(picture(CARD))).toBeLessThan(0.01);
    const [red, green, blue] = picture(ORANGE);
    expect(Math.min(red - green, green - blue)).toBeGreaterThan(0.1);
  });

  test.skipIf(lacks('exiftool'))('8 bits get a display curve, and a deep mean stays linear', async () => {
    const frames = shootRaw([1, 1]);
    const [mean, focus, deep] = [
      await merged('mean', frames, 'mean.jpg'),
      await merged('focus', frames, 'focus.tif'),
      await merged('mean', frames, 'mean.tif'),
    ];
    expectNear(mean(CARD), 0.6, 0.03);
    expectNear(focus(CARD), mean(CARD), 0.01);
    expectNear(deep(CARD), 0.18, 0.002);
    const names = readTags(mean.path, focus.path, deep.path).map((tags) => tags.ProfileDescription);
    expect(names).toEqual(['sRGB', 'sRGB', 'Linear sRGB']);
    const { written } = await align(frames, { save: { directory: temporaryFolder(), format: 'jpeg' } });
    expectNear((await valuesOf(written[0]))(CARD), mean(CARD), 0.01);
  });
});

describe.skipIf(lacks('dcraw_emu', 'darktable-cli', 'exiftool'))('a merged DNG', () => {
  test.each(['focus', 'mean', 'median', 'max', 'min'])('of %s develops as its frames do', async (kind) => {
    const frames = shootRaw([1, 1, 1], sceneWith(), underTungsten);
    const { path, warnings } = await merged(kind, frames, 'merged.dng');
    const [own, frame] = [await developWithLibRaw(path), await developWithLibRaw(frames[0])];
    expect([own.width, own.height, warnings]).toEqual([WIDTH, HEIGHT, []]);
    for (const patch of [CARD, ORANGE, LAMP]) expectNear(pixelOf(own, patch), pixelOf(frame, patch), 0.002);
  });

  test('has its frames’ brightness, and a white lamp that is full in only some of them', async () => {
    const frames = shootRaw([1, 0.25], sceneWith(2.4), () => ({ full: 0.8 }));
    const picture = await developWithLibRaw((await merged('mean', frames, 'mean.dng')).path);
    expectNear(pixelOf(picture, CARD), (0.18 * 1.25) / 2, 0.002);
    expectNear(pixelOf(picture, LAMP), (0.8 + 0.6) / 2, 0.005);
  });

  test('of a bracket has its colours, a white lamp, and the reference’s EXIF', async () => {
    const frames = shootRaw(BRACKET, sceneWith(9), () => ({ lamp: TUNGSTEN, full: 0.8 }));
    const fused = await merged('exposure', frames, 'fused.dng', { reference: 1 });
    const picture = await developWithLibRaw(fused.path);
    for (const patch of [CARD, LAMP]) expect(spread(pixelOf(picture, patch))).toBeLessThan(0.01);
    expect(readTags(fused.path)[0]).toMatchObject({ ExposureTime: 0.01, Model: 'Sensor' });

    for (const [bits, develop] of [
      [undefined, developWithDarktable],
      [16, developWithLibRaw],
    ]) {
      const { path } = await merged('radiance', frames, 'light.dng', { reference: 1, bits });
      const [{ BitsPerSample, BaselineExposure }] = readTags(path);
      expect(BitsPerSample).toBe(bits ? '16 16 16' : '32 32 32');
      const light = pixelOf(await develop(path), ORANGE).map((value) => value * 2 ** BaselineExposure);
      expectNear(light, ORANGE_LIGHT, 0.02);
    }
  });
});

describe('RAW beside JPEG', () => {
  test('a DNG takes the RAW files, anything else the JPEGs, and neither is written over', async () => {
    const frames = shootRaw([1, 1]);
    const cwd = dirname(frames[0]);
    for (const frame of frames) await toSharp(waves()).toFile(frame.replace('.dng', '.jpg'));
    const run = (out) =>
      runCli(['merge', 'mean', '.', '--no-align', '--json', '--overwrite', '-o', out], { cwd });
    const [dng, tiff] = [await run('merged.dng'), await run('merged.tif')];
    expect(dng.stderr).toContain('Took the RAW files');
    expect(dng.stdout.match(/shot-\d\.\w+|merged/g)).toEqual(['shot-0.dng', 'shot-1.dng']);
    expect(tiff.stderr).toContain('Took the developed images');
    expect(tiff.stdout.match(/shot-\d\.\w+|merged/g)).toEqual(['shot-0.jpg', 'shot-1.jpg']);
  });

  test('a DNG is refused for frames that are not RAW, and so is a mix of the two', async () => {
    const [raw] = shootRaw([1]);
    const jpeg = join(dirname(raw), 'other.jpg');
    await toSharp(waves(3, Uint8Array, { width: WIDTH, height: HEIGHT })).toFile(jpeg);
    const out = join(temporaryFolder(), 'm.dng');
    await expect(merge('mean', [jpeg, jpeg], { out })).rejects.toThrow(/m\.dng needs RAW frames.*other\.jpg/);
    await expect(merge('mean', [raw, jpeg], { out: `${out}.tif` })).rejects.toThrow('the first is RAW');
    expect(existsSync(out)).toBe(false);
  });
});

test.each([['exposure'], ['focus', '--preset', 'auto']])(
  'a merge develops each RAW file once: %s',
  async (kind, ...flags) => {
    const cwd = dirname(shootRaw(BRACKET)[0]);
    const [log, spy] = [join(cwd, 'developed.log'), join(temporaryFolder(), 'spy.mjs')];
    const format = new URL('../../../out/workers/images/formats/raw.js', import.meta.url);
    writeFileSync(
      spy,
      `import { appendFileSync } from 'node:fs';
     import { raw } from '${format}';
     const { decode } = raw;
     raw.decode = (file, header) => (appendFileSync(${JSON.stringify(log)}, file.path + '\\n'), decode(file, header));`,
    );
    const env = { ...process.env, NODE_OPTIONS: `--import ${pathToFileURL(spy)}` };
    const { stderr } = await runCli(['merge', kind, '.', '-o', 'out.jpg', ...flags], { cwd, env });
    expect(stderr).toContain('Wrote');
    expect(
      readFileSync(log, 'utf8')
        .match(/shot-\d/g)
        .sort(),
    ).toEqual(['shot-0', 'shot-1', 'shot-2']);
  },
);
