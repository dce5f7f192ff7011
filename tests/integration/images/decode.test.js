import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { decodeFrame } from '../../support/decode.js';
import { readHeader } from '#out/workers/pixels/open-frame.js';
import { temporaryFolder } from '../../support/folders.js';
import {
  CMYK_TAGS,
  largestDifference,
  paint,
  saveDng,
  saveTiff,
  toSharp,
  wave,
  waves,
} from '../../support/images.js';
import { lacks } from '../../support/tools.js';

const file = (name = 'image') => join(temporaryFolder(), name);
const saved = async (image, path = file()) => (await image.toFile(path), path);

async function expectPixels(path, expected, tolerance = 0, page = undefined) {
  const { info, raster } = await decodeFrame({ path, page });
  const { width, height, channels, samples } = expected;
  expect(raster).toMatchObject({ width, height, channels });
  expect(raster.samples.constructor).toBe(samples.constructor);
  expect(largestDifference(raster.samples, samples)).toBeLessThanOrEqual(tolerance);
  expect(await readHeader({ path, page })).toEqual(info);
  expect(info).toMatchObject({ width, height, channels });
}

describe.each([1, 2, 3, 4])('%i channels', (channels) => {
  test.each([Uint8Array, Uint16Array])('PNG of %O, plain and interlaced', async (Samples) => {
    const raster = waves(channels, Samples);
    for (const progressive of [false, true])
      await expectPixels(await saved(toSharp(raster).png({ progressive })), raster);
  });

  test.each([Uint8Array, Uint16Array, Float32Array])('TIFF of %O', async (Samples) => {
    const raster = waves(channels, Samples);
    await expectPixels(saveTiff(file(), raster), raster);
  });

  test.skipIf(lacks('tiffcp')).each([Uint8Array, Uint16Array, Float32Array])(
    'TIFF of %O in other layouts',
    async (Samples) => {
      const raster = waves(channels, Samples);
      const plain = saveTiff(file(), raster);
      const predictor = Samples === Float32Array ? 3 : 2;
      const layouts = [
        '-B -r 5',
        '-8',
        '-8 -B -c lzw',
        `-c zip:${predictor}`,
        '-c packbits',
        '-t -w 16 -l 16 -B',
      ];
      // tiffcp separates planes of bytes only.
      if (Samples === Uint8Array)
        layouts.push('-p separate', '-p separate -c lzw -r 7', '-p separate -t -w 16 -l 16');
      for (const layout of layouts) {
        execFileSync('tiffcp', [...layout.split(' '), plain, `${plain}.tif`]);
        await expectPixels(`${plain}.tif`, raster);
      }
    },
  );
});

test('12-bit values in 16 bits, and floats beyond 0 to 1, are not rescaled', async () => {
  const twelve = waves(1, Uint16Array, { white: 4095 });
  await expectPixels(await saved(toSharp(twelve).png()), twelve);
  const radiance = paint(20, 10, 3, Float32Array, (x, y) => 1000 * (x - 3) + y / 7);
  await expectPixels(saveTiff(file(), radiance), radiance);
});

test.each([Int8Array, Int16Array, Int32Array, Uint32Array, Float64Array])(
  'TIFF of %O gives floats',
  async (Samples) => {
    const valueAt = (x, y) => 5 * x + y - (Samples === Uint32Array ? -70000 : 40);
    const path = saveTiff(file(), paint(20, 10, 1, Samples, valueAt));
    await expectPixels(path, paint(20, 10, 1, Float32Array, valueAt));
  },
);

test('half floats give floats', async () => {
  const halves = { ...paint(4, 1, 1, Uint16Array, (x) => [0, 0x3800, 0xc000, 1][x]), tags: { 339: [3] } };
  await expectPixels(
    saveTiff(file(), halves),
    paint(4, 1, 1, Float32Array, (x) => [0, 0.5, -2, 2 ** -24][x]),
  );
});

test('packed 12-bit samples are unpacked and turned upright', async () => {
  const samples = Buffer.from('123456fff0' + 'abc0010020', 'hex');
  const path = saveTiff(file(), {
    width: 3,
    height: 2,
    channels: 1,
    samples,
    tags: { 258: [12], 274: [6], 339: [1] },
  });
  const upright = [0xabc, 0x123, 0x001, 0x456, 0x002, 0xfff];
  await expectPixels(
    path,
    paint(2, 3, 1, Uint16Array, (x, y) => upright[2 * y + x]),
  );
});

test('palettes give their colours', async () => {
  const colours = (channels) =>
    paint(16, 8, channels, Uint8Array, (x, _, channel) => ((x + channel) % 4) * 85);
  for (const raster of [
    colours(3),
    paint(16, 8, 4, Uint8Array, (x, _, c) => (c === 3 && x < 8 ? 128 : 255)),
  ]) {
    await expectPixels(await saved(toSharp(raster).png({ palette: true })), raster);
  }
  const indices = paint(16, 8, 1, Uint8Array, (x) => x);
  const withMap = (colour) => ({
    ...indices,
    tags: { 262: [3], 320: paint(256, 3, 1, Uint16Array, colour).samples },
  });
  await expectPixels(
    saveTiff(
      file(),
      withMap((index, channel) => ((index + channel) % 4) * 85 * 257),
    ),
    colours(3),
  );
  await expectPixels(
    saveTiff(
      file(),
      withMap((index) => index * 257),
    ),
    indices,
  );
});

test('white-is-zero TIFF is inverted', async () => {
  const gray = waves(1);
  const inverted = { ...gray, samples: gray.samples.map((value) => 255 - value), tags: { 262: [0] } };
  await expectPixels(saveTiff(file(), inverted), gray);
});

test('a fourth sample that is not declared alpha is no part of the picture', async () => {
  await expectPixels(
    saveTiff(file(), { ...waves(4), tags: { 338: undefined, 339: [1], 274: [3] } }),
    paint(48, 36, 3, Uint8Array, (x, y, channel) => 255 * wave(47 - x, 35 - y, channel)),
  );
});

test('YCbCr TIFF gives RGB', async () => {
  const fill = (...values) => paint(8, 8, 3, Uint8Array, (x, y, channel) => values[channel]);
  await expectPixels(
    saveTiff(file(), { ...fill(76, 85, 255), tags: { 262: [6], 530: [1, 1] } }),
    fill(255, 0, 0),
    1,
  );
});

test("a PNG's flawed profile is no error", async () => {
  const bytes = await toSharp(waves()).withMetadata().png().toBuffer();
  bytes[bytes.indexOf('iCCP') + 30] ^= 0xff;
  const path = file();
  writeFileSync(path, bytes);
  await expectPixels(path, waves());
});

test('CMYK gives RGB', async () => {
  const rgb = waves();
  const inks = paint(48, 36, 4, Uint8Array, (x, y, ink) =>
    ink < 3 ? 255 - rgb.samples[(y * 48 + x) * 3 + ink] : 0,
  );
  const tiff = saveTiff(file(), { ...inks, tags: CMYK_TAGS });
  await expectPixels(tiff, rgb);
  const jpeg = sharp(tiff)
    .pipelineColourspace('cmyk')
    .toColourspace('cmyk')
    .jpeg({ quality: 100, chromaSubsampling: '4:4:4' });
  await expectPixels(await saved(jpeg), rgb, 8);
});

test('JPEG and WebP in their forms', async () => {
  for (const channels of [1, 3]) {
    for (const progressive of [false, true]) {
      const options = { quality: 100, chromaSubsampling: '4:4:4', progressive };
      await expectPixels(await saved(toSharp(waves(channels)).jpeg(options)), waves(channels), 4);
    }
  }
  for (const raster of [waves(3), waves(4)]) {
    await expectPixels(await saved(toSharp(raster).webp({ lossless: true })), raster);
    await expectPixels(await saved(toSharp(raster).webp({ quality: 100 })), raster, 25);
  }
  await expectPixels(await saved(toSharp(waves()).tiff({ compression: 'jpeg', quality: 100 })), waves(), 25);
});

test("a JPEG's brightness can be had alone", async () => {
  const path = await saved(toSharp(waves()).withMetadata().jpeg({ quality: 100 }));
  const { info, raster } = await decodeFrame({ path }, { luma: 'alone' });
  const luma = (x, y) => 255 * (0.299 * wave(x, y, 0) + 0.587 * wave(x, y, 1) + 0.114 * wave(x, y, 2));
  expect(info.channels).toBe(3);
  expect(largestDifference(raster.samples, paint(48, 36, 1, Uint8Array, luma).samples)).toBeLessThanOrEqual(
    2,
  );
});

test("harmless quirks in a JPEG's header are no error", async () => {
  const bytes = await toSharp(waves()).jpeg({ quality: 100, chromaSubsampling: '4:4:4' }).toBuffer();
  const scan = bytes.indexOf('ffda', 0, 'hex');
  bytes.fill(0, scan + 11, scan + 14);
  const path = file();
  writeFileSync(
    path,
    Buffer.concat([
      bytes.subarray(0, scan),
      Buffer.from('stray'),
      bytes.subarray(scan),
      Buffer.from('video'),
    ]),
  );
  await expectPixels(path, waves(), 4);
});

// Where the stored pixel (x, y) of a w x h file belongs, from the EXIF standard.
const UPRIGHT_PLACE = {
  1: (x, y) => [x, y],
  2: (x, y, w) => [w - 1 - x, y],
  3: (x, y, w, h) => [w - 1 - x, h - 1 - y],
  4: (x, y, w, h) => [x, h - 1 - y],
  5: (x, y) => [y, x],
  6: (x, y, w, h) => [h - 1 - y, x],
  7: (x, y, w, h) => [h - 1 - y, w - 1 - x],
  8: (x, y, w) => [y, w - 1 - x],
};

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'orientation %i comes out upright in every format',
  async (orientation) => {
    const size = orientation > 4 ? [36, 48] : [48, 36];
    const valueAt = (x, y, channel) => 255 * wave(...UPRIGHT_PLACE[orientation](x, y, ...size), channel);
    const stored = paint(...size, 3, Uint8Array, valueAt);
    const tagged = () => toSharp(stored).withMetadata({ orientation });
    await expectPixels(saveTiff(file(), { ...stored, tags: { 274: [orientation] } }), waves());
    const doubles = { ...stored, samples: Float64Array.from(stored.samples), tags: { 274: [orientation] } };
    await expectPixels(saveTiff(file(), doubles), {
      ...waves(),
      samples: Float32Array.from(waves().samples),
    });
    await expectPixels(await saved(tagged().png()), waves());
    await expectPixels(await saved(tagged().webp({ lossless: true })), waves());
    await expectPixels(await saved(tagged().jpeg({ quality: 100, chromaSubsampling: '4:4:4' })), waves(), 4);
  },
);

test('the content decides the format, and the name may be anything', async () => {
  const path = file('été 写真 %d [shrink=2].jpg[page=1]');
  writeFileSync(path, await toSharp(waves()).png().toBuffer());
  await expectPixels(path, waves());
  expect((await readHeader({ path })).format).toBe('png');
});

test('pages may differ in size and depth, and thumbnails are not pages', async () => {
  const pages = [waves(1, Uint16Array), waves(3, Uint8Array, { width: 9 })];
  const path = saveTiff(file(), pages[0], { ...waves(), tags: { 254: Uint32Array.of(1) } }, pages[1]);
  await expectPixels(path, pages[0], 0, 0);
  await expectPixels(path, pages[1], 0, 1);
  await expect(readHeader({ path, page: 2 })).rejects.toThrow(/page 3: the file has no such page/);
});

describe('RAW', () => {
  const centreOf = async (path) => {
    const { raster } = await decodeFrame({ path });
    const at = 3 * ((raster.height / 2) * raster.width + raster.width / 2);
    return [...raster.samples.subarray(at, at + 3)].map((value) => value / 65535);
  };

  test('is developed linearly, whatever the exposure and the white balance of the shot', async () => {
    for (const [exposure, red] of [
      [0.9, 1],
      [0.45, 2],
      [0.1, 3],
    ]) {
      const colour = [1, 0.6, 0.3].map((value) => value * exposure);
      const asShot = { tags: { 50728: Int32Array.of(1, red, 1, 1, 1, 1) } };
      const centre = await centreOf(saveDng(file(), 64, 48, (x, y, channel) => colour[channel], asShot));
      expect(largestDifference(centre, colour)).toBeLessThan(0.002);
    }
  });

  test('is turned upright', async () => {
    const path = saveDng(file('shot.tif'), 64, 48, (x) => (x < 32 ? 0.8 : 0.1), { tags: { 274: [6] } });
    const { info, raster } = await decodeFrame({ path });
    expect(info).toMatchObject({ format: 'raw', depth: 'uint16', width: 48, height: 64 });
    expect(raster.samples[3 * (10 * 48 + 24)] / 65535).toBeCloseTo(0.8);
    expect(raster.samples[3 * (54 * 48 + 24)] / 65535).toBeCloseTo(0.1);
  });

  test('with its sensor data cut short is refused', async () => {
    const path = saveDng(file('shot.dng'), 64, 48, () => 0.5, {
      tags: { 257: Uint32Array.of(96), 278: Uint32Array.of(96) },
    });
    await expect(decodeFrame({ path })).rejects.toThrow(/shot\.dng.*cut short/);
  });
});

test.skipIf(lacks('heif-enc'))('HEIC at 8 and 10 bits, with alpha, and cut short', async () => {
  const size = { width: 96, height: 64 };
  const path = file('photo.heic');
  for (const [raster, tolerance] of [
    [waves(3, Uint8Array, size), 25],
    [waves(4, Uint8Array, size), 25],
    [waves(3, Uint16Array, size), 25 * 257],
  ]) {
    execFileSync('heif-enc', ['-q', '100', '-o', path, await saved(toSharp(raster).png(), `${path}.png`)], {
      stdio: 'pipe',
    });
    await expectPixels(path, raster, tolerance);
  }
  writeFileSync(path, readFileSync(path).subarray(0, -200));
  await expect(decodeFrame({ path })).rejects.toThrow(/photo\.heic: the file is damaged or cut short/);
});
