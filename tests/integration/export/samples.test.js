// What a sample is comes from the header, and an export treats it as that.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeFrame } from '../../support/decode.js';
import { openFrame } from '#out/workers/pixels/open-frame.js';
import { ROOT } from '../../../scripts/setup/run.js';
import { temporaryFolder } from '../../support/folders.js';
import { largestDifference, paint, saveTiff, wave, waves } from '../../support/images.js';
import { lacks } from '../../support/tools.js';
import { exported, shift } from './exporter.js';

const SHARED_FILES = join(ROOT, '../shared/files');
const INSIDE = { left: 4, top: 4, right: 40, bottom: 30 };

const file = () => join(temporaryFolder(), 'a.tif');
const bandsOf = (path) => openFrame({ path }, (frame) => frame.decodeBands());
const moved = async (path, settings) =>
  exported([{ path, matrix: shift(0.5, 0.25) }], settings, { area: INSIDE });

test.each([
  ['infrared beside RGB', 4, Uint8Array, 250, { 338: [0] }],
  ['a second band of gray', 2, Uint16Array, 4000, { 338: undefined }],
  ['seven bands', 7, Float32Array, 9, { 262: [1], 338: [0, 0, 0, 0, 0, 0] }],
  ['white at zero', 1, Uint16Array, 4000, { 262: [0] }],
  ['signed counts', 1, Int32Array, -1e9, {}],
  ['doubles', 3, Float64Array, 1e20, {}],
])('%s: each band is moved by itself, and keeps its values', async (_, channels, Samples, white, tags) => {
  // The last of several bands is empty, which alpha would spread to the others.
  const valueAt = (x, y, band) => (band > 0 && band === channels - 1 ? 0 : white * wave(x, y, band));
  const { written, warnings } = await moved(
    saveTiff(file(), { ...paint(48, 36, channels, Samples, valueAt), tags }),
  );
  const expected = paint(36, 26, channels, Samples, (x, y, band) => valueAt(x + 4.5, y + 4.25, band));
  const { samples } = await bandsOf(written[0]);
  expect(samples.constructor).toBe(Samples);
  expect(largestDifference(samples, expected.samples)).toBeLessThan(Math.abs(white) / 100);
  expect(warnings).toEqual([]);
});

test('a format that cannot hold further bands, or white at zero, says so', async () => {
  const infrared = await moved(saveTiff(file(), { ...waves(4), tags: { 338: [0] } }), { format: 'png' });
  expect(infrared.warnings).toEqual([expect.stringContaining('further bands')]);
  expect((await decodeFrame({ path: infrared.written[0] })).raster.channels).toBe(3);
  const negative = await moved(saveTiff(file(), { ...waves(1), tags: { 262: [0] } }), { format: 'png' });
  expect(negative.warnings).toEqual([expect.stringContaining('inverted')]);
});

test('labels in an ImageJ file stay labels', async () => {
  const palette = paint(
    256,
    3,
    1,
    Uint16Array,
    (index, colour) => ((index * (97 + colour)) % 256) * 257,
  ).samples;
  const labels = paint(48, 36, 1, Uint8Array, (x) => (x < 20 ? 3 : 200));
  const path = saveTiff(file(), { ...labels, tags: { 262: [3], 320: palette, 270: 'ImageJ=1.53\n' } });
  expect(new Set((await bandsOf((await moved(path)).written[0])).samples)).toEqual(new Set([3, 200]));
});

test('premultiplied alpha is shown divided, and copied as it is', async () => {
  const raster = paint(8, 8, 4, Uint8Array, (x, y, band) => (band === 3 ? 128 : 50));
  const path = saveTiff(file(), { ...raster, tags: { 338: [1] } });
  expect([...(await decodeFrame({ path })).raster.samples.subarray(0, 4)]).toEqual([100, 100, 100, 128]);
  expect(await bandsOf((await exported([path])).written[0])).toEqual(raster);
});

async function expectAsLibtiff(path, tolerance) {
  const rgb = file();
  execFileSync('tiff2rgba', ['-n', '-c', 'none', path, rgb], { stdio: 'pipe' });
  const [ours, theirs] = await Promise.all([path, rgb].map((each) => decodeFrame({ path: each })));
  const gray = ours.raster.channels === 1;
  const expected = theirs.raster.samples.filter((_, at) => !gray || at % 3 === 0);
  expect(largestDifference(ours.raster.samples, expected), path).toBeLessThanOrEqual(tolerance);
}

test.skipIf(lacks('tiffcp'))(
  'YCbCr, subsampled or in planes, and fax codes decode as in libtiff',
  async () => {
    for (const [across, down] of [
      [2, 2],
      [2, 1],
      [4, 2],
    ]) {
      const units = paint(
        48 / across,
        36 / down,
        across * down + 2,
        Uint8Array,
        (x, y, part) => 255 * wave(x, y, part),
      );
      const tags = {
        258: [8, 8, 8],
        262: [6],
        339: undefined,
        530: [across, down],
        532: Int32Array.of(16, 1, 235, 1, 128, 1, 240, 1, 128, 1, 240, 1),
      };
      await expectAsLibtiff(
        saveTiff(file(), { width: 48, height: 36, channels: 3, samples: units.samples, tags }),
        3,
      );
    }
    const full = saveTiff(file(), { ...waves(), tags: { 262: [6], 530: [1, 1] } });
    const bits = saveTiff(file(), {
      width: 45,
      height: 36,
      channels: 1,
      samples: waves(1, Uint8Array, { width: 6 }).samples,
      tags: { 258: [1], 262: [0] },
    });
    for (const [path, layout] of [
      [full, '-p separate -c lzw'],
      [bits, '-c g4'],
      [bits, '-c g3 -f lsb2msb'],
      [saveTiff(file(), waves()), '-c jpeg -t -w 16 -l 16'],
    ]) {
      execFileSync('tiffcp', [...layout.split(' '), path, `${path}f`]);
      await expectAsLibtiff(`${path}f`, 3);
    }
  },
);

test
  .skipIf(!existsSync(SHARED_FILES) || lacks('tiffcp'))
  .each(['flower-ycbcr-separate-08.tif', 'ycbcr-cat.tif'])(
  "libtiff's sample %s decodes as in libtiff",
  (name) => expectAsLibtiff(join(SHARED_FILES, name), 2),
);

test.each([
  ['Lab', { 262: [8] }],
  ['complex samples', { 339: [5, 5, 5] }],
  ['samples of 5, 6 and 5 bits', { 258: [5, 6, 5] }],
  ['a volume', { 32997: Uint32Array.of(4) }],
  ['Zstandard', { 259: [50000] }],
  ['a sparse file', { 273: Uint32Array.of(0), 279: Uint32Array.of(0) }],
])('%s is called unsupported, not damaged', async (_, tags) => {
  const { message } = await decodeFrame({ path: saveTiff(file(), { ...waves(), tags }) }).catch(
    (error) => error,
  );
  expect(message).toMatch(/a\.tif: .* not supported; /);
  expect(message).not.toMatch(/damaged/);
});
