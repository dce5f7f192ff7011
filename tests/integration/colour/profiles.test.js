import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { align, merge } from 'stillstack';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { exiftool, paint, readTags, saveTiff, toSharp, wave, waves } from '../../support/images.js';
import { lacks } from '../../support/tools.js';
import { expectNear, merged, valuesOf } from './support.js';

const CANON_PQ = fileURLToPath(new URL('../../../../shared/files/canon-pq.hif', import.meta.url));
const file = (name) => join(temporaryFolder(), name);
const even = (colour, Samples = Uint8Array) =>
  paint(64, 48, colour.length, Samples, (x, y, channel) => colour[channel]);
const save = (image, name) => (async (path) => (await image.toFile(path), path))(file(name));
/** LittleCMS, through sharp, judges what a file's colours are. */
const inSrgb = async (path) => [
  ...(
    await sharp(await sharp(path).withIccProfile('srgb').png().toBuffer())
      .raw()
      .toBuffer()
  ).subarray(0, 3),
];

describe('frames that differ', () => {
  test('in their profiles are merged as the colours that they show, in the wider gamut', async () => {
    const colour = [200, 60, 40];
    const frames = [
      await save(toSharp(even(colour)), 'plain.png'),
      await save(toSharp(even(colour)).withIccProfile('p3'), 'wide.png'),
    ];
    const [plain, wide] = await Promise.all(frames.map(valuesOf));
    expect(plain([0, 0])[0] - wide([0, 0])[0]).toBeGreaterThan(0.04);
    for (const kind of ['max', 'min', 'focus']) {
      const picture = await merged(kind, frames, 'deep.png');
      expect([picture.samples.BYTES_PER_ELEMENT, picture.warnings]).toEqual([2, []]);
      expectNear(picture([9, 9]), wide([9, 9]), 0.004);
    }
    expectNear(await inSrgb((await merged('mean', frames, 'bytes.png', { bits: 8 })).path), colour, 2);
  });

  test('as gray among colour give a colour picture, whichever is the reference', async () => {
    const frames = [
      await save(toSharp(even([90])), 'gray.png'),
      await save(toSharp(even([210, 90, 30])), 'colour.png'),
    ];
    for (const reference of [0, 1]) {
      const at = await merged('mean', frames, 'mean.png', { reference });
      expect(at([9, 9]).map((value) => 255 * value)).toEqual([150, 90, 60]);
    }
  });
});

describe('linear frames', () => {
  const bracket = (Samples, white) =>
    [0.25, 1, 4].map((gain) =>
      saveTiff(
        file('light.tif'),
        paint(96, 64, 3, Samples, (x, y, channel) => white * gain * 0.05 * wave(x, y, channel)),
      ),
    );

  test.each([
    [Uint16Array, 65535],
    [Float32Array, 1],
  ])('of %o keep the reference’s values in radiance, however dim they are', async (Samples, white) => {
    const light = await merged('radiance', bracket(Samples, white), 'light.tif', {
      linear: true,
      ev: [-2, 0, 2],
      reference: 1,
    });
    expectNear(
      light([30, 20]),
      [0, 1, 2].map((channel) => 0.05 * wave(30, 20, channel)),
      0.0003,
    );
  });

  test('get sRGB’s curve in 8 bits', async () => {
    const path = saveTiff(file('light.tif'), even([0.18, 0.18, 0.18], Float32Array));
    expectNear((await merged('mean', [path, path], 'mean.png', { bits: 8 }))([9, 9]), 118 / 255, 0.003);
  });
});

describe('what is NaN in every frame', () => {
  const frames = () =>
    [0.25, 0.5, 1].map((gain, frame) => {
      const isGap = (x, y) => y < 8 && (x < 8 || (frame === 0 && x > 40));
      return saveTiff(
        file('gaps.tif'),
        paint(64, 48, 1, Float32Array, (x, y) => (isGap(x, y) ? NaN : gain * wave(x, y))),
      );
    });

  test.each(['mean', 'median', 'max', 'min', 'focus', 'radiance'])(
    'stays NaN in the floats of %s',
    async (kind) => {
      const { samples } = await merged(kind, frames(), 'out.tif', {
        reference: 0,
        ...(kind === 'radiance' && { ev: [0, 1, 2] }),
      });
      const gaps = [...samples.keys()].filter((at) => Number.isNaN(samples[at]));
      expect(gaps).toEqual(Array.from({ length: 64 }, (_, at) => 64 * (at >> 3) + (at % 8)));
    },
  );

  test.skipIf(lacks('/usr/share/doc/python3-opencv'))('stays NaN in the halves of an EXR', async () => {
    const out = file('light.exr');
    await merge('radiance', frames(), { out, align: false, ev: [0, 1, 2] });
    const script = 'import cv2, numpy, sys; print(numpy.isnan(cv2.imread(sys.argv[1], -1)).all(2).sum())';
    const env = { ...process.env, OPENCV_IO_ENABLE_OPENEXR: '1' };
    expect(Number(execFileSync('/usr/bin/python3', ['-c', script, out], { env }))).toBe(64);
  });
});

test.skipIf(lacks('exrinfo'))('EXR and HDR files get the real primaries and white', async () => {
  const frames = await Promise.all(
    [60, 200].map((white) => save(toSharp(waves(3, Uint8Array, { white })).withIccProfile('p3'), 'p3.png')),
  );
  const [exr, hdr] = [file('light.exr'), file('light.hdr')];
  for (const out of [exr, hdr]) await merge('radiance', frames, { out, align: false });
  const displayP3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329];
  const numbersIn = (text) => text.match(/0\.\d+/g).map(Number);
  expectNear(numbersIn(/PRIMARIES=.*/.exec(readFileSync(hdr, 'latin1'))[0]), displayP3, 0.0002);
  expectNear(
    numbersIn(/chromaticities.*/.exec(spawnSync('exrinfo', ['-v', exr]).stdout)[0]),
    displayP3,
    0.0002,
  );
});

describe('a HEIF’s nclx', () => {
  /** The values of 18% gray and of white paper are those of ITU-R BT.2408. */
  test.skipIf(lacks('heif-enc', 'exiftool')).each([
    ['PQ', 16, 0.38, 0.58],
    ['HLG', 18, 0.38, 0.75],
  ])(
    'of %s gives light, a copy with a profile, and a finished picture',
    async (name, transfer, gray, paper) => {
      const raster = paint(64, 64, 3, Uint16Array, (x) => 65535 * (x < 32 ? gray : paper));
      const png = await save(toSharp(raster), 'hdr.png');
      const path = `${png}.hif`;
      // Debian's heif-enc writes no nclx, so one takes the place of a profile.
      const profile = file('some.icc');
      writeFileSync(profile, (await sharp(await sharp(png).withIccProfile('p3').toBuffer()).metadata()).icc);
      exiftool('-overwrite_original', `-icc_profile<=${profile}`, png);
      execFileSync('heif-enc', ['-b', '10', '-q', '95', '-o', path, png], { stdio: 'pipe' });
      const bytes = readFileSync(path);
      bytes.set([...Buffer.from('nclx'), 0, 9, 0, transfer, 0, 6, 0x80], bytes.indexOf('colrprof') + 4);
      writeFileSync(path, bytes);

      const finished = await merged('mean', [path, path], 'mean.png', { bits: 8 });
      expectNear(finished([10, 32]), 0.43, 0.04);
      expectNear(finished([54, 32]), 0.86, 0.02);
      const [copy] = (await align([path, path], { save: { directory: temporaryFolder() } })).written;
      expect(readTags(copy)[0].ProfileDescription).toBe(`BT.2020 ${name}`);
      expectNear((await valuesOf(copy))([54, 32]), paper, 0.005);
      expectNear(
        (await merged('mean', [copy, copy], 'again.png', { bits: 8 }))([54, 32]),
        finished([54, 32]),
        0.005,
      );
    },
  );

  test.skipIf(!existsSync(CANON_PQ) || lacks('exiftool'))('is read from a real camera’s file', async () => {
    const { path } = await merged('mean', [CANON_PQ, CANON_PQ], 'mean.tif');
    expect(readTags(path)[0].ProfileDescription).toBe('BT.2020 PQ');
  });
});
