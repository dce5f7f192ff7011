import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { valueOf } from '#out/messages/outcome.js';
import { merge } from '#out/stack/library.js';
import { decodeSrgb, encodeSrgb } from '#out/workers/images/colour/curves.js';
import { readMark } from '#out/workers/images/mark.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { findBase } from '#out/workers/merge/look/base.js';
import { applyLook, prepareLook } from '#out/workers/merge/look/look.js';
import { SRGB_CURVE } from '#out/workers/pixels/colour/encoding.js';
import { newPlanes, valuesOf, withScratch } from '#out/workers/pixels/planes/heap.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import {
  mergedPicture,
  mergeRequest,
  readPicture,
  rmsBetween,
  runMerge,
  saveFrames,
  SIZE,
} from '../../support/merging.js';
import { texture } from '../../support/scenes.js';
import { lacks } from '../../support/tools.js';

const TINT = [1.2, 1, 0.7];
const EVERY_CONTROL = { exposure: 0.5, highlights: -70, shadows: 60, localContrast: 50, saturation: 30 };

describe('the controls', () => {
  const size = { width: 400, height: 200 };
  /** Gives a finished picture's light with a look. */
  const lookAt = (lightAt, look) =>
    withScratch(() => {
      const fill = (encode) =>
        newPlanes(3, size).map((plane, channel) => {
          const values = valuesOf(plane);
          values.set(values.map((_, at) => encode(lightAt(at % 400, Math.floor(at / 400), channel))));
          return plane;
        });
      const colours = fill(encodeSrgb);
      const base = findBase(fill(Number), 1, false);
      applyLook(colours, prepareLook(look, base, SRGB_CURVE), { ...size, left: 0, top: 0, step: 1 });
      const planes = colours.map((plane) => valuesOf(plane).slice());
      return (x, y, channel = 1) => decodeSrgb(planes[channel][400 * y + x]);
    });
  /** A dark and a bright half have stripes of 0.2 stops. */
  const halves = (x, y, channel = 1) => TINT[channel] * (x < 200 ? 0.015 : 0.5) * 2 ** (y % 2 ? 0.2 : 0);
  const gainAt = (picture, x) => Math.log2(picture(x, 100) / halves(x, 100));
  const stripesAt = (picture, x) => Math.log2(picture(x, 101) / picture(x, 100));
  const hueOf = (picture, x) => {
    const [red, green, blue] = TINT.map((_, channel) => Math.sqrt(picture(x, 100, channel)));
    return (green - blue) / (red - blue);
  };

  test.each([
    ['shadows', 100, 50, 350],
    ['shadows', -100, 50, 350],
    ['highlights', 100, 350, 50],
    ['highlights', -100, 350, 50],
  ])('%s at %d move their own region, with its detail and hue, and no halo', (name, amount, own, other) => {
    const picture = lookAt(halves, { [name]: amount });
    expect(gainAt(picture, own) * Math.sign(amount)).toBeGreaterThan(0.5);
    expect(gainAt(picture, other)).toBeCloseTo(0, 1);
    expect(stripesAt(picture, own)).toBeGreaterThan(name === 'highlights' && amount > 0 ? 0.08 : 0.19);
    expect(hueOf(picture, own)).toBeCloseTo(hueOf(halves, own), 2);
    const nearEdge = Array.from({ length: 100 }, (_, index) => 150 + index);
    const halo = Math.max(
      ...nearEdge.map((x) => Math.abs(gainAt(picture, x) - gainAt(picture, x < 200 ? 50 : 350))),
    );
    expect(halo).toBeLessThan(0.15);
  });

  test('exposure counts in stops, and rolls the highlights off', () => {
    expect(gainAt(lookAt(halves, { exposure: -1 }), 350)).toBeCloseTo(-1, 2);
    const picture = lookAt(halves, { exposure: 2 });
    expect(gainAt(picture, 50)).toBeCloseTo(2, 1);
    expect(picture(350, 101, 0)).toBeLessThan(0.99);
    expect(stripesAt(picture, 350)).toBeGreaterThan(0.02);
  });

  test('local contrast changes the detail, and leaves the regions', () => {
    const [more, less] = [100, -100].map((localContrast) => lookAt(halves, { localContrast }));
    expect(stripesAt(more, 50)).toBeGreaterThan(0.3);
    expect(stripesAt(less, 50)).toBeLessThan(0.12);
    expect(Math.abs(gainAt(more, 50))).toBeLessThan(0.1);
  });

  test('saturation goes from gray to vivid, and clips no colour', () => {
    const gray = lookAt(halves, { saturation: -100 });
    expect(gray(350, 100, 0)).toBeCloseTo(gray(350, 100, 2), 4);
    const vivid = lookAt((x, y, channel) => [0.9, 0.3, 0.02][channel], { saturation: 100 });
    expect(vivid(9, 9, 0)).toSatisfy((red) => red > 0.92 && red < 0.995);
    expect(vivid(9, 9, 2)).toSatisfy((blue) => blue > 0.001 && blue < 0.018);
  });

  test.each([-100, 100])('a gradient keeps its direction with all at %d', (amount) => {
    const look = { highlights: -amount, shadows: amount, localContrast: amount, saturation: amount };
    const picture = lookAt((x) => 2 ** (x / 40 - 10), look);
    for (let x = 1; x < 400; x++) expect(picture(x, 100)).toBeGreaterThan(picture(x - 1, 100));
  });
});

const grain = texture(3, [5, 11]);
/** Nine stops from left to right. */
const scene = (x, y, channel = 1) => TINT[channel] * 2 ** (-6.5 + (9 * x) / SIZE.width + 0.5 * grain(x, y));
const STOPS = [0, -2, 2, -4];
const shoot = (lightAt = scene, options = {}) =>
  saveFrames(
    STOPS.length,
    (x, y, channel, frame) =>
      255 * encodeSrgb(Math.min(lightAt(x, y, channel, frame) * 2 ** STOPS[frame], 1)),
    options,
  );
const RADIANCE = { kind: 'radiance', ev: STOPS };
const bytesOf = async (...args) => readFileSync((await runMerge(...args)).picture);

async function viewerOf(frames, settings) {
  const engine = createEngine({ viewing: true, threads: 1 });
  onTestFinished(() => engine.close());
  const run = async (...job) => valueOf(await engine.start(...job).outcome);
  await run('load', { frames });
  await run('preview', { ...mergeRequest(frames, settings), files: {} });
  return async (request, step = 1) => {
    const grid = { left: 0, top: 0, step, width: SIZE.width / step, height: SIZE.height / step };
    const shown = { blend: 'merged', frames: [frames[0]], matrices: [frames[0].matrix], grid };
    const { pixels } = await run('view', { ...shown, tone: { stops: 0, even: false }, ...request });
    return (x, y, channel = 0) => pixels[4 * (y * grid.width + x) + channel];
  };
}

describe.each([{ kind: 'exposure' }, RADIANCE])('the look of $kind', (settings) => {
  test('is the same on any number of threads, and in the view at any zoom', async () => {
    const frames = shoot();
    const wanted = { ...settings, ...EVERY_CONTROL };
    const { picture: path } = await runMerge(frames, wanted, { engine: { threads: 1 } });
    expect((await bytesOf(frames, wanted, { engine: { threads: 3 } })).equals(readFileSync(path))).toBe(true);
    const [file, view] = [await readPicture(path), await viewerOf(frames, settings)];
    expect(rmsBetween(file, await view({ look: EVERY_CONTROL }))).toBeLessThan(0.3);
    expect(rmsBetween(file, await view({}))).toBeGreaterThan(10);
    const halved = (x, y, channel) =>
      [0, 1, 2, 3].reduce((sum, at) => sum + file(2 * x + (at % 2), 2 * y + (at >> 1), channel), 0) / 4;
    expect(rmsBetween(halved, await view({ look: EVERY_CONTROL }, 2), [0, 0, 260, 80])).toBeLessThan(1.5);
  });

  test('shows in gray frames too, and the view tints the ghosts alone', async () => {
    const walker = (x, y, channel, frame) =>
      frame === 1 && Math.abs(x - 260) < 12 && Math.abs(y - 80) < 30 ? 2 : scene(x, y);
    const view = await viewerOf(shoot(walker, { channels: 1 }), settings);
    const [plain, tinted] = [
      await view({ look: EVERY_CONTROL }),
      await view({ look: EVERY_CONTROL, showsGhosts: true }),
    ];
    expect(tinted(260, 80, 0) - tinted(260, 80, 1)).toBeGreaterThan(50);
    expect(rmsBetween(plain, tinted, [100, 0, 180, 160])).toBe(0);
  });
});

test('controls at 0 leave a fusion as it is', async () => {
  const frames = shoot();
  const zeros = await bytesOf(frames, { kind: 'exposure', exposure: 0, shadows: 0 });
  expect(zeros.equals(await bytesOf(frames, { kind: 'exposure' }))).toBe(true);
});

test('flags and the library give the same picture', async () => {
  const paths = shoot().map(({ path }) => path);
  const [typed, called] = ['typed.png', 'called.png'].map((name) => join(temporaryFolder(), name));
  const flags = '--exposure -2/3 --highlights -40 --shadows 30 --local-contrast -20 --saturation 10'.split(
    ' ',
  );
  expect((await runCli(['merge', 'exposure', ...paths, '--no-align', '-o', typed, ...flags])).status).toBe(0);
  const look = { exposure: -2 / 3, highlights: -40, shadows: 30, localContrast: -20, saturation: 10 };
  await merge('exposure', paths, { out: called, align: false, ...look });
  expect(readFileSync(typed).equals(readFileSync(called))).toBe(true);
  await expect(merge('mean', paths, { out: called, shadows: 5 })).rejects.toThrow(
    'is for exposure and radiance',
  );
  await expect(merge('exposure', paths, { out: called, gainMap: true })).rejects.toThrow('is for radiance');
});

describe('radiance', () => {
  test('is tone-mapped with detail and hue at both ends, whichever frame is the reference', async () => {
    const frames = shoot();
    const picture = await mergedPicture(frames, RADIANCE);
    for (const x of [20, 500]) {
      const column = (channel) => Array.from({ length: SIZE.height }, (_, y) => picture(x, y, channel));
      expect(Math.min(...column(1))).toBeGreaterThan(10);
      expect(Math.max(...column(0))).toBeLessThan(253);
      expect(Math.max(...column(1)) - Math.min(...column(1))).toBeGreaterThan(10);
      expect(picture(x, 80, 0)).toBeGreaterThan(picture(x, 80, 2) + 3);
    }
    expect(rmsBetween(picture, await mergedPicture(frames, RADIANCE, { reference: 1 }))).toBeLessThan(3);
  });

  test('stays light in floats, with a warning if a look is given', async () => {
    const frames = shoot();
    const out = 'light.tif';
    const { picture, warnings } = await runMerge(frames, { ...RADIANCE, shadows: 50 }, { out });
    expect(warnings).toEqual([expect.stringContaining('left out')]);
    expect(readFileSync(picture).equals(await bytesOf(frames, RADIANCE, { out }))).toBe(true);
    const deep = await runMerge(frames, { ...RADIANCE, shadows: 50 }, { out, bits: 16 });
    expect([(await sharp(deep.picture).metadata()).depth, deep.warnings]).toEqual(['ushort', []]);
  });

  const withGainMap = { out: 'hdr.jpg', gainMap: true };

  test('with a gain map is the same picture, and libultrahdr gets the highlights back', async () => {
    const frames = shoot();
    const { picture } = await runMerge(frames, RADIANCE, withGainMap);
    const plain = await mergedPicture(frames, RADIANCE, { out: 'plain.jpg' });
    expect(rmsBetween(await readPicture(picture), plain)).toBeLessThan(1);
    expect(await readMark(picture)).toBe('merged');

    const { data, info } = await sharp(picture)
      .withGainMap()
      .raw({ depth: 'float' })
      .toBuffer({ resolveWithObject: true });
    const floats = new Float32Array(new Uint8Array(data).buffer);
    const light = (x) => floats[(80 * info.width + x) * info.channels + 1];
    expect(light(510)).toBeGreaterThan(2);
    for (const x of [400, 440, 480])
      expect(light(x) / light(510) / (scene(x, 80) / scene(510, 80))).toBeCloseTo(1, 1);
    expect(light(30) / decodeSrgb(plain(30, 80, 1) / 255)).toBeCloseTo(1, 0.5);
  });

  test('of gray frames with a gain map is the same picture in RGB, which libvips can read', async () => {
    const frames = shoot(scene, { channels: 1 });
    const { picture } = await runMerge(frames, RADIANCE, withGainMap);
    const plain = await mergedPicture(frames, RADIANCE, { out: 'plain.jpg' });
    const rgb = await sharp(picture).raw().toBuffer();
    for (const x of [0, 30, 250, SIZE.width - 1])
      for (const channel of [0, 1, 2])
        expect(Math.abs(rgb[3 * (80 * SIZE.width + x) + channel] - plain(x, 80))).toBeLessThan(3);
  });

  test.skipIf(lacks('exiftool'))('has its gain map where the index and the XMP say', async () => {
    const { picture } = await runMerge(shoot(), RADIANCE, withGainMap);
    const read = (flags, input) => spawnSync('exiftool', ['-b', ...flags], { input }).stdout;
    const map = read(['-MPImage2', picture]);
    expect(readFileSync(picture).subarray(-map.length).equals(map)).toBe(true);
    expect(Number(read(['-DirectoryItemLength', picture]))).toBe(map.length);
    expect(Number(read(['-GainMapMax', '-'], map))).toBeGreaterThan(1);
  });

  test('with a gain map is a JPEG in a batch that names no file', async () => {
    const [stack, out] = [dirname(shoot()[0].path), temporaryFolder()];
    const flags = ['--merge', 'radiance', `--ev=${STOPS}`, '--gain-map', '--out-dir', out];
    await runCli(['batch', stack, ...flags]);
    expect((await sharp(join(out, basename(stack), 'radiance.jpg')).metadata()).gainMap).toBeDefined();
  });

  test('refuses a gain map in another format', async () => {
    await expect(runMerge(shoot(), RADIANCE, { gainMap: true })).rejects.toThrow('cannot hold a gain map');
  });
});
