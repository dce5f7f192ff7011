// What other programs make of exported files.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { decodeFrame } from '../../support/decode.js';
import { temporaryFolder } from '../../support/folders.js';
import {
  CMYK_TAGS,
  exiftool,
  largestDifference,
  paint,
  readTags,
  saveDng,
  saveTiff,
  toSharp,
  waves,
} from '../../support/images.js';
import { lacks } from '../../support/tools.js';
import { exported, shift } from './exporter.js';

const FORMATS = ['jpeg', 'png', 'tiff', 'webp'];
const EXPOSURE = {
  ExposureTime: 0.004,
  FNumber: 5.6,
  ISO: 400,
  FocalLength: 50,
  DateTimeOriginal: '2020:02:03 04:05:06',
};
const TAGS = { ...EXPOSURE, Make: 'Maker', Artist: 'Zoë', GPSLatitude: 48.5, Title: 'Coin' };
const assignments = (tags) => Object.entries(tags).map(([name, value]) => `-${name}=${value}`);
const profileOf = async (path) => (await sharp(path).metadata()).icc;
const pixelsOf = async (path) => (await decodeFrame({ path })).raster;

function tiffinfo(path) {
  const { stdout, stderr, status } = spawnSync('tiffinfo', ['-D', path], { encoding: 'utf8' });
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return stdout;
}

describe.skipIf(lacks('exiftool', 'tiffinfo', 'tiffcp'))('read back', () => {
  test('profile, EXIF and XMP pass from every format to every other, upright and unconverted', async () => {
    const folder = temporaryFolder();
    const inputs = FORMATS.map((format) => join(folder, `from-${format}.${format}`));
    for (const path of inputs) await toSharp(waves()).withIccProfile('p3').toFile(path);
    exiftool(
      '-n',
      '-overwrite_original',
      '-EXIF:Orientation=6',
      '-XMP:Orientation=6',
      ...assignments(TAGS),
      ...inputs,
    );
    const outputs = [];
    for (const format of FORMATS) {
      const { written } = await exported(inputs, { format, quality: 100 });
      for (const [index, path] of written.entries()) {
        expect(await profileOf(path)).toEqual(await profileOf(inputs[index]));
        const difference = largestDifference(
          (await pixelsOf(path)).samples,
          (await pixelsOf(inputs[index])).samples,
        );
        expect(difference).toBeLessThanOrEqual(format === 'png' || format === 'tiff' ? 0 : 25);
      }
      if (format === 'tiff') written.forEach(tiffinfo);
      outputs.push(...written);
    }
    for (const tags of readTags(...outputs)) {
      expect(tags).toMatchObject({ ...TAGS, Orientation: 1, ImageSize: '36 48', ProfileDescription: 'sP3C' });
      expect(tags.Warning ?? '').not.toMatch(/bad|invalid|corrupt|error|truncated/i);
    }
    expect(exiftool('-q', '-n', '-s3', '-XMP:Orientation', ...outputs).toString()).toMatch(/^(1\s+){16}$/);
  });

  test('a JPEG keeps its resolution and IPTC, and loses the thumbnail that no longer shows it', async () => {
    const path = join(temporaryFolder(), 'a.jpg');
    await toSharp(waves()).toFile(path);
    const tags = {
      'JFIF:ResolutionUnit': 1,
      'JFIF:XResolution': 300,
      'JFIF:YResolution': 300,
      'IPTC:City': 'Caen',
    };
    exiftool(
      '-n',
      ...assignments({ ...tags, ExifImageWidth: 48, 'EXIF:XResolution': 300 }),
      `-ThumbnailImage<=${path}`,
      path,
    );
    const area = { left: 2, top: 3, right: 42, bottom: 33 };
    const [before, after] = readTags(path, ...(await exported([path], {}, { area })).written);
    expect(exiftool('-s3', '-JFIF:YResolution', after.SourceFile).toString().trim()).toBe('300');
    expect(before).toHaveProperty('ThumbnailImage');
    expect(after).not.toHaveProperty('ThumbnailImage');
    expect(after).toMatchObject({
      XResolution: 300,
      City: 'Caen',
      ExifImageWidth: 40,
      YCbCrSubSampling: '2 2',
    });
  });

  test('a big-endian TIFF keeps its tags', async () => {
    const plain = saveTiff(join(temporaryFolder(), 'plain.tif'), waves(3, Uint16Array));
    execFileSync('tiffcp', ['-B', '-c', 'lzw', plain, `${plain}f`]);
    exiftool('-n', ...assignments(TAGS), `${plain}f`);
    const { written } = await exported([`${plain}f`]);
    expect(readTags(...written)[0]).toMatchObject({ ...TAGS, BitsPerSample: '16 16 16' });
    expect(tiffinfo(written[0])).toMatch(/Deflate/);
    expect(await pixelsOf(written[0])).toEqual(waves(3, Uint16Array));
  });

  test.each([
    [Uint8Array, /Bits\/Sample: 8/],
    [Uint16Array, /Bits\/Sample: 16/],
    [Int16Array, /Bits\/Sample: 16\s+Sample Format: signed/],
    [Float32Array, /Bits\/Sample: 32\s+Sample Format: IEEE/],
  ])('TIFF of %O keeps its depth and channels', async (Samples, depth) => {
    for (const channels of [1, 2, 3, 4]) {
      const raster = waves(channels, Samples, Samples === Int16Array ? { white: -999 } : {});
      const path = saveTiff(join(temporaryFolder(), 'a.tif'), raster);
      const { written } = await exported([path, { path, matrix: shift(0.5, 0.25) }]);
      expect(await pixelsOf(written[0])).toEqual(await pixelsOf(path));
      expect(tiffinfo(written[1])).toMatch(depth);
      expect(tiffinfo(written[1])).toContain(`Samples/Pixel: ${channels}`);
    }
  });

  test('CMYK stays CMYK where it can', async () => {
    const folder = temporaryFolder();
    const tiff = saveTiff(join(folder, 'a.tif'), { ...waves(4), tags: CMYK_TAGS });
    const jpeg = join(folder, 'b.jpg');
    await toSharp(waves())
      .withIccProfile('cmyk')
      .toColourspace('cmyk')
      .jpeg({ quality: 100, chromaSubsampling: '4:4:4' })
      .toFile(jpeg);
    const { written } = await exported([tiff, jpeg], { quality: 100 });
    expect(tiffinfo(written[0])).toContain('separated');
    expect(readTags(written[1])[0]).toMatchObject({ ColorComponents: 4, ColorSpaceData: 'CMYK' });
    expect((await profileOf(written[1])).equals(await profileOf(jpeg))).toBe(true);
    expect(await pixelsOf(written[0])).toEqual(await pixelsOf(tiff));
    expect(
      largestDifference((await pixelsOf(written[1])).samples, (await pixelsOf(jpeg)).samples),
    ).toBeLessThan(8);
    const asPng = await exported([jpeg], { format: 'png' });
    expect(asPng.warnings).toEqual([expect.stringContaining('CMYK')]);
    expect(await profileOf(asPng.written[0])).toBeUndefined();
  });

  test('RAW becomes a 16-bit TIFF that says that it is linear', async () => {
    const path = saveDng(join(temporaryFolder(), 'shot.dng'), 64, 48, () => 0.2);
    exiftool('-n', ...assignments(EXPOSURE), path);
    const [output] = (await exported([path])).written;
    expect(output).toMatch(/shot\.tif$/);
    expect(readTags(output)[0]).toMatchObject({
      ...EXPOSURE,
      Model: 'Sensor',
      ProfileDescription: 'Linear sRGB',
    });
    expect(tiffinfo(output)).toContain('Bits/Sample: 16');
    // A fifth of white is 124 in sRGB.
    const shown = await sharp(output).raw().toBuffer();
    expect(largestDifference(shown.subarray(3000, 3003), [124, 124, 124])).toBeLessThanOrEqual(1);
  });

  test.skipIf(lacks('heif-enc'))('HEIC keeps its profile and EXIF', async () => {
    const jpeg = join(temporaryFolder(), 'a.jpg');
    await toSharp(waves(3, Uint8Array, { width: 96, height: 64 }))
      .withIccProfile('p3')
      .toFile(jpeg);
    exiftool('-n', ...assignments(EXPOSURE), jpeg);
    execFileSync('heif-enc', ['-o', `${jpeg}.heic`, jpeg], { stdio: 'pipe' });
    const { written } = await exported([`${jpeg}.heic`]);
    expect(readTags(...written)[0]).toMatchObject({
      ...EXPOSURE,
      FileType: 'TIFF',
      ProfileDescription: 'sP3C',
    });
  });

  test("a multi-page TIFF stays one file, with ImageJ's description made true of it", async () => {
    const page = (value) => ({
      ...paint(9, 70, 1, Uint16Array, (x, y) => value + x + y),
      tags: { 270: 'ImageJ=1\nimages=3' },
    });
    const path = saveTiff(join(temporaryFolder(), 'stack.tif'), page(100), page(200), page(300));
    const frames = [0, 1, 2].map((index) => ({ path, page: index }));
    const { written } = await exported(frames);
    expect(written).toHaveLength(1);
    expect(tiffinfo(written[0]).match(/TIFF Directory at|images=3/g)).toHaveLength(6);
    expect((await decodeFrame({ path: written[0], page: 2 })).raster.samples).toEqual(page(300).samples);
    expect(tiffinfo((await exported(frames.slice(1))).written[0])).toContain('images=2');
    expect((await exported(frames, { format: 'png' })).written[2]).toMatch(/stack-0003\.png$/);
  });
});
