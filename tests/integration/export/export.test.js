import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodeFrame } from '../../support/decode.js';
import { checkExport } from '#out/workers/jobs/export/check-export.js';
import { alignSettingsSchema } from '#out/messages/align-settings.js';
import { valueOf } from '#out/messages/outcome.js';
import { temporaryFolder } from '../../support/folders.js';
import { largestDifference, paint, toSharp, wave, waves } from '../../support/images.js';
import { makeSample } from '../../support/sample.js';
import { engine, exported, exportRequest, shift } from './exporter.js';

const pixelsOf = async (path) => (await decodeFrame({ path })).raster;
const namesOf = (paths) => paths.map((path) => basename(path));

async function saveAll(names, raster = waves()) {
  const folder = temporaryFolder();
  const paths = names.map((name) => join(folder, name));
  for (const path of paths) {
    mkdirSync(dirname(path), { recursive: true });
    await toSharp(raster).toFile(path);
  }
  return paths;
}

test.each([1, 2, 3, 4])('a reference of %i channels comes out pixel for pixel', async (channels) => {
  for (const Samples of [Uint8Array, Uint16Array]) {
    const paths = await saveAll(['a.png'], waves(channels, Samples));
    for (const format of Samples === Uint8Array && channels > 2
      ? ['same', 'tiff', 'webp']
      : ['same', 'tiff']) {
      expect(await pixelsOf((await exported(paths, { format })).written[0])).toEqual(
        waves(channels, Samples),
      );
    }
  }
});

test('a frame of another size is moved onto the reference, with the chosen borders', async () => {
  const [reference] = await saveAll(['a.png']);
  const [path] = await saveAll(
    ['b.png'],
    paint(60, 30, 3, Uint8Array, (x, y, c) => 255 * wave(x - 4.5, y + 3.25, c)),
  );
  const lost = { path, matrix: shift(500, 0), status: 'failed' };
  const frames = [reference, { path, matrix: shift(4.5, -3.25) }, lost];
  const corner = async (borders) => {
    const { samples, channels, width, height } = await pixelsOf(
      (await exported(frames, { borders })).written[1],
    );
    return [width, height, [...samples.subarray(0, channels)], samples[channels * (10 * width + 1) - 1] > 0];
  };
  expect(await corner('black')).toEqual([48, 36, [0, 0, 0], true]);
  expect(await corner('transparent')).toEqual([48, 36, [0, 0, 0, 0], true]);

  const { written, warnings } = await exported(frames, { borders: 'crop' });
  const [first, second] = await Promise.all(written.map(pixelsOf));
  expect(first).toEqual(paint(48, 29, 3, Uint8Array, (x, y, channel) => 255 * wave(x, y + 4, channel)));
  expect(largestDifference(first.samples, second.samples)).toBeLessThanOrEqual(3);
  expect(warnings).toEqual([expect.stringContaining('b.png could not be aligned')]);
  await expect(exported([reference, { ...lost, status: 'aligned' }], { borders: 'crop' })).rejects.toThrow(
    /No area is common/,
  );
});

test('format and quality are chosen, and what a format cannot hold is said', async () => {
  const deep = await saveAll(['a.png'], waves(2, Uint16Array));
  const [best, worst] = [
    await exported(deep, { format: 'jpeg' }),
    await exported(deep, { format: 'jpeg', quality: 20 }),
  ];
  expect(await sharp(best.written[0]).metadata()).toMatchObject({ format: 'jpeg', channels: 1 });
  expect(statSync(worst.written[0]).size).toBeLessThan(statSync(best.written[0]).size);
  expect(best.warnings).toEqual([expect.stringContaining('16-bit'), expect.stringContaining('transparency')]);
  const jpeg = await saveAll(['a.JPEG']);
  expect(namesOf((await exported(jpeg)).written)).toEqual(['a.JPEG']);
  expect(namesOf((await exported(jpeg, { borders: 'transparent' })).written)).toEqual(['a.png']);
  await expect(exported(jpeg, { borders: 'transparent', format: 'jpeg' })).rejects.toThrow(
    /JPEG cannot hold/,
  );
});

test('clashing names are told apart, and the .lp file follows them', async () => {
  const paths = await saveAll(['1/a b.png', '2/A B.png', '2/a b.jpg', '2/a b-2.png']);
  const lightFile = join(dirname(dirname(paths[0])), 'dome.lp');
  const listed = ['2\\a b-2.png', '2\\a b.jpg', '2\\A B.png', '1\\a b.png', 'excluded.png'];
  writeFileSync(
    lightFile,
    `5\r\n${listed.map((name, index) => `C:\\rti\\${name}\t0,${index}0\t0\t1\r\n`).join('')}`,
  );
  const request = [paths, { format: 'png' }, { lightFile }];
  const { written } = await exported(...request);
  expect(namesOf(written)).toEqual(['a b.png', 'A B-3.png', 'a b-4.png', 'a b-2.png', 'dome.lp']);
  expect(namesOf(await checkExport(exportRequest(...request)))).toEqual(namesOf(written));
  expect(readFileSync(written[4], 'utf8')).toBe(
    '4\na b.png 0.30 0 1\nA B-3.png 0.20 0 1\na b-4.png 0.10 0 1\na b-2.png 0.00 0 1\n',
  );
});

test('an input is never written over, under whatever name', async () => {
  const [path] = await saveAll(['a.png']);
  const [other] = await saveAll(['a.png']);
  const [linked, alias] = [temporaryFolder(), join(temporaryFolder(), 'alias')];
  linkSync(path, join(linked, 'a.png'));
  symlinkSync(dirname(path), alias, 'junction');
  for (const directory of [dirname(path), linked, alias, dirname(other)]) {
    const attempt = exported([path], { existing: 'replace' }, { directory, protectedPaths: [other] });
    await expect(attempt).rejects.toThrow(/a\.png is an input/);
  }
});

test('an earlier output is refused, kept or replaced, as asked', async () => {
  const paths = await saveAll(['a.png', 'b.png']);
  const { directory, written } = await exported(paths);
  rmSync(written[0]);
  writeFileSync(written[1], 'earlier');
  await expect(exported(paths, {}, { directory })).rejects.toThrow(/b\.png already exists/);
  expect(readdirSync(directory)).toEqual(['b.png']);
  expect(await exported(paths, { existing: 'keep' }, { directory })).toMatchObject({
    written: [written[0]],
    kept: [written[1]],
  });
  expect(readFileSync(written[1], 'utf8')).toBe('earlier');
  await exported(paths, { existing: 'replace' }, { directory });
  expect(await pixelsOf(written[1])).toEqual(waves());
});

test('a stopped export leaves whole files, and can go on with the rest', async () => {
  const [path] = await saveAll(['a.png'], waves(3, Uint8Array, { width: 400, height: 300 }));
  const request = exportRequest(Array(40).fill({ path, matrix: shift(0.5, 0) }), { existing: 'keep' });
  const job = engine.start('export', request, {
    report: ({ type }) => type === 'file-written' && job.stop(),
  });
  expect(await job.outcome).toEqual({ status: 'stopped' });
  const shares = [];
  const report = ({ type, done }) => type === 'progress' && shares.push(done);
  const { written, kept } = valueOf(await engine.start('export', request, { report }).outcome);
  expect([written.length > 0, kept.length > 0, shares.at(-1)]).toEqual([true, true, 1]);
  const contents = readdirSync(request.directory).map((name) =>
    readFileSync(join(request.directory, name), 'hex'),
  );
  expect([contents.length, new Set(contents).size]).toEqual([40, 1]);
});

test('a file that turns out damaged fails the export by name, and gets no copy', async () => {
  const paths = await saveAll(['a.jpg', 'b.jpg']);
  writeFileSync(paths[1], readFileSync(paths[1]).subarray(0, -60));
  const directory = temporaryFolder();
  await expect(exported(paths, {}, { directory })).rejects.toThrow(/b\.jpg: the file is damaged/);
  expect(readdirSync(directory)).toEqual(['a.jpg']);
});

test.each(['crop', 'black', 'transparent'])(
  'aligning an export with %s borders again finds no motion',
  async (borders) => {
    const align = async (frames) => {
      valueOf(await engine.start('load', { frames }).outcome);
      return valueOf(await engine.start('align', { frames, settings: alignSettingsSchema.parse({}) }).outcome)
        .frames;
    };
    const { frames } = await makeSample(temporaryFolder(), { width: 480, height: 360, frames: 8 });
    const medianMotion = (results) => {
      const corners = [
        [60, 45],
        [420, 45],
        [60, 315],
        [420, 315],
      ];
      const moved = ([u, v], [x, y]) =>
        Math.hypot(u[0] * x + u[1] * y + u[2] - x, v[0] * x + v[1] * y + v[2] - y);
      const motions = results
        .slice(1)
        .map(({ matrix }) => corners.reduce((sum, at) => sum + moved(matrix, at) / 4, 0));
      return motions.sort((a, b) => a - b)[3];
    };
    const first = await align(frames);
    const { written } = await exported(
      first.map((result, index) => ({ ...frames[index], ...result })),
      { borders },
    );
    expect(medianMotion(first)).toBeGreaterThan(1);
    expect(medianMotion(await align(written.map((path) => ({ path }))))).toBeLessThan(0.1);
  },
);
