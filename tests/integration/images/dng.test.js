import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { withFile } from '#out/workers/images/byte-source.js';
import { decodeFrame } from '../../support/decode.js';
import { writeDng } from '#out/workers/images/encoders/dng.js';
import { raw } from '#out/workers/images/formats/raw.js';
import { text } from '#out/workers/images/tiff/directory.js';
import { writeAtomically } from '#out/workers/images/write-atomically.js';
import { developWithDarktable, developWithLibRaw, developWithRawTherapee } from '../../support/develop.js';
import { temporaryFolder } from '../../support/folders.js';
import {
  exiftool,
  fractions,
  largestDifference,
  neutralUnder,
  paint,
  readTags,
  saveDng,
  saveTiff,
  sensedUnder,
  TUNGSTEN,
  waves,
  XYZ_TO_CAMERA,
} from '../../support/images.js';
import { lacks } from '../../support/tools.js';

const CHART = fileURLToPath(new URL('../../../../shared/files/colour-chart.dng', import.meta.url));
// At this height, RawTherapee takes strips of 64 rows for 12-bit samples.
const [WIDTH, HEIGHT] = [320, 240];

const file = (name) => join(temporaryFolder(), name);
const lightAt = (x, y, channel) => 0.3 + 0.2 * Math.sin(x / 40 + y / 70 + 2 * channel);
const sensedAt = sensedUnder(TUNGSTEN, lightAt);
const SENSED = {
  uint16: paint(WIDTH, HEIGHT, 3, Uint16Array, (...place) => Math.round(65535 * sensedAt(...place))),
  float32: paint(WIDTH, HEIGHT, 3, Float32Array, sensedAt),
};

const saveShot = (tags) =>
  saveDng(file('shot.dng'), WIDTH, HEIGHT, lightAt, { lamp: TUNGSTEN, seconds: 0.25, tags });

/** The encoder reads no more than the signature of a RAW file that is not built like TIFF. */
function saveOtherRaw() {
  const path = file('shot.raf');
  writeFileSync(path, 'FUJIFILMCCD-RAW ');
  return path;
}

const named = (make, model) => ({ tags: new Map().set(271, text(make)).set(272, text(model)) });

async function encode(raster, referencePath, changes) {
  const { width, height, channels, samples } = raster;
  const [path, lost, row] = [file('merged.dng'), [], width * channels];
  await withFile(referencePath, async (reference) => {
    const picture = {
      width,
      height,
      channels,
      depth: samples instanceof Float32Array ? 'float32' : 'uint16',
      render: (top, rows) => ({
        ...raster,
        height: rows,
        samples: samples.subarray(top * row, (top + rows) * row),
      }),
      xyzToCamera: XYZ_TO_CAMERA.map((values) => values.map((value) => 3 * value)),
      neutral: neutralUnder(TUNGSTEN),
      metadata: referencePath.endsWith('.dng') ? await raw.metadata(reference) : named('Test', 'Sensor'),
      reference,
      lose: (what) => lost.push(what),
      ...changes,
    };
    await writeAtomically(path, (output) => writeDng(output, picture));
  });
  return { path, lost };
}

/** The mean colours of 5 by 5 squares around the middle, on which demosaicing and trimmed edges have little effect. */
function patchesOf({ width, height, samples }, side = 24) {
  return paint(5, 5, 3, Float64Array, (column, row, channel) => {
    const [left, top] = [width / 2 + side * (column - 2.5), height / 2 + side * (row - 2.5)];
    let sum = 0;
    for (let y = top; y < top + side; y++)
      for (let x = left; x < left + side; x++) sum += samples[3 * (y * width + x) + channel];
    return sum / side ** 2;
  }).samples;
}

async function developWithOwnReader(path) {
  const { raster } = await decodeFrame({ path });
  return { ...raster, samples: Float32Array.from(raster.samples, (value) => value / 65535) };
}

describe.each([
  ['LibRaw', developWithLibRaw, ['dcraw_emu'], ['uint16']],
  ['RawTherapee', developWithRawTherapee, ['rawtherapee-cli'], ['uint16']],
  ['darktable', developWithDarktable, ['darktable-cli'], ['uint16', 'float32']],
  ['our own reader', developWithOwnReader, [], ['uint16', 'float32']],
])('%s', (_, develop, programs, depths) => {
  test.skipIf(lacks(...programs)).each(depths)('develops %s as it does the shot', async (depth) => {
    const shot = saveShot();
    const expected = patchesOf(await develop(shot));
    for (const reference of [shot, saveOtherRaw()]) {
      const developed = await develop((await encode(SENSED[depth], reference)).path);
      expect(developed).toMatchObject({ width: WIDTH, height: HEIGHT });
      expect(largestDifference(patchesOf(developed), expected)).toBeLessThan(0.003);
    }
  });
});

test.skipIf(lacks('dcraw_emu'))('the colours are those of the scene', async () => {
  const developed = await developWithLibRaw((await encode(SENSED.uint16, saveOtherRaw())).path);
  expect(
    largestDifference(developed.samples, paint(WIDTH, HEIGHT, 3, Float32Array, lightAt).samples),
  ).toBeLessThan(0.002);
});

test.skipIf(lacks('darktable-cli'))('darktable opens a picture of few rows', async () => {
  const { path } = await encode(waves(3, Uint16Array), saveShot());
  expect(await developWithDarktable(path)).toMatchObject({ width: 48, height: 36 });
});

test.skipIf(lacks('dcraw_emu', 'exiftool') || !existsSync(CHART))(
  'a real RAW keeps its colours',
  async () => {
    const sensor = file('sensor.tif');
    execFileSync('dcraw_emu', [...'-4 -c 0 -o 0 -r 1 1 1 1 -T -Z'.split(' '), sensor, CHART]);
    const neutral = readTags(CHART)[0].AsShotNeutral.split(' ');
    const { path } = await encode((await decodeFrame({ path: sensor })).raster, CHART, {
      neutral: neutral.map((value) => value / neutral[1]),
    });
    const [merged, shot] = [await developWithLibRaw(path), await developWithLibRaw(CHART)];
    expect(largestDifference(patchesOf(merged, 200), patchesOf(shot, 200))).toBeLessThan(0.002);
    expect(readTags(path)[0]).toMatchObject({ Validate: '0 0 0', BaselineExposure: 0 });
  },
);

describe.skipIf(lacks('exiftool'))('tags', () => {
  const PROFILE = {
    50722: fractions([0.5, 0.1, -0.1, -0.7, 1.4, 0.3, -0.1, 0.2, 0.7], Int32Array),
    50723: fractions([1.02, 0, 0, 0, 1, 0, 0, 0, 0.97], Int32Array),
    50727: fractions([1.1, 1, 1.2]),
    50730: fractions([-0.5], Int32Array),
    50736: fractions([24, 70, 2.8, 2.8]),
    50779: [17],
    50931: 'signature',
    50940: Float32Array.of(0, 0, 0.5, 0.75, 1, 1),
    50964: fractions([0.8, 0.1, 0.06, 0.3, 0.9, -0.2, 0, -0.2, 1.02], Int32Array),
  };

  test("a DNG's colour tags and exposure are carried, and its mosaic and geometry are not", async () => {
    const shot = saveShot({ ...PROFILE, 274: [6], 50719: [4, 4], 50720: [100, 100] });
    const { path, lost } = await encode(SENSED.uint16, shot, { neutral: [0.5, 1, 0.75] });
    const [before, after] = readTags(shot, path);
    const carried = `ColorMatrix1 ColorMatrix2 CalibrationIlluminant1 CalibrationIlluminant2 ForwardMatrix1 AnalogBalance
      CameraCalibration1 CameraCalibrationSig BaselineExposure DNGLensInfo UniqueCameraModel Model ExposureTime`;
    for (const name of carried.split(/\s+/)) expect(after).toHaveProperty(name, before[name] ?? 'missing');
    expect(String(exiftool('-b', '-ProfileToneCurve', path))).toBe('0 0 0.5 0.75 1 1');
    expect(after).toMatchObject({ Validate: '0 0 0', Orientation: 1, AsShotNeutral: '0.5 1 0.75' });
    expect(Object.keys(after).join()).not.toMatch(/CFA|DefaultCrop|ProfileDescription/);
    expect(lost).toEqual([]);
  });

  test('a third illuminant is carried with its version', async () => {
    const shot = saveShot({
      ...PROFILE,
      50706: Uint8Array.of(1, 6, 0, 0),
      52529: [23],
      52531: PROFILE[50722],
    });
    expect(readTags((await encode(SENSED.uint16, shot)).path)[0]).toMatchObject({
      DNGVersion: '1 6 0 0',
      DNGBackwardVersion: '1 1 0 0',
      CalibrationIlluminant3: 23,
      ColorMatrix3: '0.5 0.1 -0.1 -0.7 1.4 0.3 -0.1 0.2 0.7',
    });
  });

  test.each([
    ['Canon', 'Canon EOS 5D Mark II', 'Canon EOS 5D Mark II'],
    ['NIKON CORPORATION', 'NIKON D850', 'NIKON D850'],
    ['OLYMPUS IMAGING CORP.  ', 'E-M5  ', 'OLYMPUS E-M5'],
  ])('another RAW, by %s, gets a name and a normalised matrix', async (make, model, name) => {
    const { path } = await encode(SENSED.uint16, saveOtherRaw(), { metadata: named(make, model) });
    const [tags] = readTags(path);
    expect(tags).toMatchObject({ Validate: '0 0 0', UniqueCameraModel: name, CalibrationIlluminant1: 21 });
    expect(largestDifference(tags.ColorMatrix1.split(' '), XYZ_TO_CAMERA.flat())).toBeLessThan(0.001);
  });

  test('floats are scaled by whole stops, which BaselineExposure gives back', async () => {
    const values = [5, 1, 0.25, NaN, -1, Infinity];
    const raster = { width: 2, height: 1, channels: 3, samples: Float32Array.from(values) };
    const { path } = await encode(raster, saveShot(PROFILE));
    const [tags] = readTags(path);
    expect(tags).toMatchObject({ Validate: '0 0 0', BaselineExposure: 2.5, DNGBackwardVersion: '1 4 0 0' });
    const stored = values.map((_, index) => readFileSync(path).readFloatLE(tags.StripOffsets + 4 * index));
    expect(stored).toEqual([5 / 8, 1 / 8, 1 / 32, 0, 0, 1]);
    expect([...raster.samples]).toEqual(values);
  });

  test('a monochrome picture has no colour tags, and reads back', async () => {
    const gray = waves(1, Uint16Array);
    const { path } = await encode(gray, saveShot(PROFILE));
    const [tags] = readTags(path);
    expect(tags.Validate).toBe('0 0 0');
    expect(Object.keys(tags).join()).not.toMatch(/Matrix|Neutral|Illuminant/);
    expect(largestDifference((await decodeFrame({ path })).raster.samples, gray.samples)).toBeLessThan(2);
  });
});

test('corrections beside nested sensor data are named as lost, unless their list is empty', async () => {
  const lostWith = async (tags) => {
    const [sensor, path] = [{ ...waves(1, Uint16Array), tags }, file('nested.dng')];
    // The first page is saved twice, because it must point to where the second one lands.
    const save = (offset) =>
      saveTiff(
        path,
        { ...waves(), tags: { 330: Uint32Array.of(offset), 50706: Uint8Array.of(1, 6, 0, 0) } },
        sensor,
      );
    const bytes = readFileSync(save(0));
    const first = bytes.readUInt32LE(4);
    save(bytes.readUInt32LE(first + 2 + 12 * bytes.readUInt16LE(first)));
    return withFile(
      path,
      async (reference) => (await encode(SENSED.uint16, saveOtherRaw(), { reference })).lost,
    );
  };
  expect(await lostWith({ 51022: Uint8Array.of(0, 0, 0, 0) })).toEqual([]);
  expect(await lostWith({ 51022: Uint8Array.of(0, 0, 0, 1), 52525: Uint8Array.of(1) })).toEqual([
    expect.stringContaining('opcode lists'),
    expect.stringContaining('gain table'),
  ]);
});

test('a picture of 4 GB is refused before it is rendered', async () => {
  const huge = { width: 20000, height: 18000, render: () => expect.unreachable() };
  await expect(encode(SENSED.float32, saveShot(), huge)).rejects.toThrow(/4 GB.*as TIFF/);
});
