// Merging as users run it: the command, batches, the library, and stopping.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { merge } from 'stillstack';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { readTags, saveDng, toSharp, wave, waves } from '../../support/images.js';
import { mergeRequest, readPicture, rmsBetween, runMerge, saveFrames } from '../../support/merging.js';
import { byImageJ, lacksReaders, python } from '../../support/microscopy/index.js';
import { makeSample } from '../../support/sample.js';
import { lacks } from '../../support/tools.js';

const SMALL = { width: 320, height: 240 };
const brighter = (x, y, channel, frame) => (120 + 60 * frame) * wave(x, y, channel);

async function sampleOf(kind, options) {
  const cwd = temporaryFolder();
  const { frames } = await makeSample(join(cwd, 'stack'), { kind, ...SMALL, ...options });
  return { cwd, paths: frames.map(({ path }) => path) };
}

test.each(['focus', 'exposure', 'median'])(
  '%s gives the same file on any number of threads, from memory or from disk',
  async (kind) => {
    const frames = saveFrames(3, brighter, {
      shifts: [
        [0, 0],
        [1.3, 2.6],
        [-4.1, 0.2],
      ],
      noise: 4,
      size: { width: 920, height: 100 },
    });
    const files = [];
    for (const engine of [{ threads: 1 }, { threads: 3, memoryBytes: 1e6 }])
      files.push(readFileSync((await runMerge(frames, { kind }, { engine, bits: 16 })).picture));
    expect(files[0].equals(files[1])).toBe(true);
  },
);

test('a stop at any stage leaves no file, and the same engine then pauses, resumes and finishes', async () => {
  const frames = saveFrames(4, brighter, { size: { width: 2700, height: 60 } });
  const request = mergeRequest(frames, { kind: 'focus' });
  const engine = createEngine({ threads: 1 });
  onTestFinished(() => engine.close());
  const actAt = (stage, act) => {
    const job = engine.start('merge', request, { report: (event) => event.stage === stage && act(job) });
    return job.outcome;
  };
  for (const stage of ['Reading frames', 'Merging']) {
    expect(await actAt(stage, (job) => job.stop())).toEqual({ status: 'stopped' });
    expect(readdirSync(dirname(request.files.picture))).toEqual([]);
  }
  const pauseOnce = (job) => {
    job.pause();
    setImmediate(job.resume);
  };
  expect((await actAt('Merging', pauseOnce)).status).toBe('done');
  expect(
    readFileSync(request.files.picture).equals(
      readFileSync((await runMerge(frames, { kind: 'focus' })).picture),
    ),
  ).toBe(true);
});

describe('the command', () => {
  test('aligns, leaves out a failed frame by name, crops, and resumes from a project', async () => {
    const { cwd } = await sampleOf('focus', { frames: 4 });
    await sharp({ create: { ...SMALL, channels: 3, background: 'black' } }).toFile(
      join(cwd, 'stack/frame-05.jpg'),
    );
    const args = [
      'merge',
      'mean',
      'stack',
      '--out',
      'new/mean.png',
      '--borders',
      'crop',
      '--project',
      'p.stillstack',
    ];
    const first = await runCli(args, { cwd });
    expect(first).toMatchObject({ status: 3, stdout: '' });
    expect(first.stderr).toContain('frame-05.jpg could not be aligned, and is left out');
    const [picture, frame] = await Promise.all(
      ['new/mean.png', 'stack/frame-01.jpg'].map((name) => sharp(join(cwd, name))),
    );
    const { width } = await picture.metadata();
    expect(width).toBeGreaterThan(290);
    expect(width).toBeLessThan(320);
    const level = async (image) => (await image.stats()).channels[0].mean;
    expect((await level(picture)) / (await level(frame))).toBeGreaterThan(0.95);
    expect((await runCli(args, { cwd })).stderr).toContain('mean.png is up to date');
    expect((await runCli([...args, '--no-align'], { cwd })).stderr).toContain('exists already');
  });

  test('takes a bracket’s best exposed frame as the reference, and exposures with or without commas', async () => {
    const { cwd } = await sampleOf('bracket');
    const { status, stdout, stderr } = await runCli(
      ['merge', 'radiance', '--ev', '-2', '0', '+2', 'stack', '-o', 'light.exr', '--json'],
      { cwd },
    );
    expect([status, stderr]).toEqual([0, `Wrote ${join(cwd, 'light.exr')}\n`]);
    expect(JSON.parse(stdout).reference).toBe(2);
  });

  test.each([
    [['focus', 'frame-1.tif', '-o', 'out.png'], 2, /at least two frames, and .*frame-1\.tif is only one/],
    [['exposure', '.', '-o', 'out.png'], 2, /exposed alike, so they are no bracket/],
    [['sharp', '.', '-o', 'out.png'], 2, /"sharp" is no kind of merge/],
    [['focus', '.'], 2, /Name the picture to write/],
    [['focus', '.', '-o', 'out.gif'], 2, /out\.gif does not name a format/],
    [['focus', '.', '-o', 'out.jpg', '--bits', '16'], 2, /out\.jpg cannot have 16 bits/],
    [['focus', '.', '-o', 'frame-2.tif', '--overwrite'], 2, /frame-2\.tif is an input/],
    [['focus', '.', '-o', 'out.png', '--depth-map', 'out.png'], 2, /named for two pictures/],
    [['focus', '.', '-o', 'frame-1.tif/out.png'], 1, /Cannot write .*frame-1\.tif/],
    [['median', '.', '-o', 'out.png', '--deghost', '20'], 2, /--deghost is for exposure and radiance/],
  ])('refuses %j before aligning', async (args, status, message) => {
    const cwd = dirname(saveFrames(2, (x, y, channel) => 200 * wave(x, y, channel), { size: SMALL })[0].path);
    const result = await runCli(['merge', ...args, '-vv'], { cwd });
    expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(result.stderr).not.toContain('320x240');
    expect(readdirSync(cwd)).toEqual(['frame-1.tif', 'frame-2.tif']);
  });

  test('batch merges each stack once, and goes on past one that it cannot', async () => {
    const { cwd } = await sampleOf('focus', { frames: 3 });
    mkdirSync(join(cwd, 'lone'));
    await toSharp(waves()).toFile(join(cwd, 'lone/only.png'));
    const args = [
      'batch',
      'lone',
      'stack',
      '--merge',
      'focus',
      '--depth-map',
      'depth.png',
      '--out-dir',
      'done',
      '--json',
    ];
    const statuses = async () => (await runCli(args, { cwd })).stdout.match(/(?<="status": ?")\w+/g);
    expect(await statuses()).toEqual(['failed', 'done']);
    expect(readdirSync(join(cwd, 'done/stack'))).toEqual(expect.arrayContaining(['focus.tif', 'depth.png']));
    expect(await statuses()).toEqual(['failed', 'skipped']);
  });
});

describe('the library', () => {
  test.skipIf(lacks('exiftool'))(
    'keeps the reference’s profile and metadata, and replaces nothing unasked',
    async () => {
      const folder = temporaryFolder();
      const paths = ['a', 'b'].map((name) => join(folder, `${name}.jpg`));
      for (const path of paths)
        await toSharp(waves())
          .withIccProfile('p3')
          .withExif({ IFD0: { Artist: path } })
          .toFile(path);
      const options = { out: join(folder, 'out.jpg'), align: false, reference: 1 };
      expect(await merge('median', paths, options)).toMatchObject({
        reference: 1,
        written: [options.out],
        warnings: [],
      });
      const [own, original] = readTags(options.out, paths[1]);
      expect(own).toMatchObject({ Artist: paths[1], RedMatrixColumn: original.RedMatrixColumn });
      writeFileSync(options.out, 'mine');
      await expect(merge('median', paths, options)).rejects.toThrow('exists already');
      expect(readFileSync(options.out, 'utf8')).toBe('mine');
    },
  );

  test('refuses what does not fit', async () => {
    const frames = saveFrames(2, brighter, { size: SMALL }).map(({ path }) => path);
    const [other] = saveFrames(1, brighter);
    const out = join(temporaryFolder(), 'out.tif');
    await expect(merge('radiance', frames, { out, ev: [0, 1, 2] })).rejects.toThrow(
      '2 frames, but 3 exposures',
    );
    await expect(merge('radiance', frames, { out: `${out}.ptm` })).rejects.toThrow(
      'a format that can hold radiance',
    );
    await expect(merge('max', frames, { out, reject: 3 })).rejects.toThrow('options.reject: it is for mean');
    await expect(merge('max', [...frames, other.path], { out, align: false })).rejects.toThrow(
      'must have one size',
    );
    expect(existsSync(out)).toBe(false);
  });

  test('gives a RAW bracket a tone curve', async () => {
    const folder = temporaryFolder();
    const paths = [1, 0.25, 4].map((gain) =>
      saveDng(join(folder, `${gain}.dng`), 96, 64, () => Math.min(1, 0.2 * gain)),
    );
    const { written } = await merge('exposure', paths, { out: join(folder, 'fused.jpg'), align: false });
    expect(rmsBetween(await readPicture(written[0]), () => 124, [8, 8, 88, 56])).toBeLessThan(15);
  });
});

test.skipIf(lacksReaders())(
  'each channel of a hyperstack is merged on its own, and keeps its calibration',
  async () => {
    const cwd = temporaryFolder();
    const source = 'numpy.random.default_rng(1).integers(0, 4096, (3, 4, 2, 30, 40), dtype="uint16")';
    const metadata = '{"axes": "TZCYX", "unit": "um", "spacing": 2, "finterval": 5}';
    python(
      `import numpy; tifffile.imwrite(given, ${source}, imagej=True, resolution=(4, 4), metadata=${metadata})`,
      join(cwd, 'cells.tif'),
    );
    const run = (kind, out) => runCli(['merge', kind, 'cells.tif', '--no-align', '-o', out], { cwd });
    expect((await run('max', 'max.tif')).stderr).toContain('Merging along the slices, into 6 pages.');
    expect((await run('median', 'median.tif')).stderr).toContain('Merging along time, into 8 pages.');
    expect((await run('max', 'max.png')).stderr).toContain('cannot hold the 6 pages');
    const compared = python(
      `import numpy; cells = ${source}; files = [tifffile.TiffFile(given + name) for name in ('/max.tif', '/median.tif')]
answer([[file.series[0].axes, bool((file.asarray() == right).all())] for file, right in zip(files, (cells.max(1), numpy.median(cells, 0)))])`,
      cwd,
    );
    expect(compared).toEqual([
      ['TCYX', true],
      ['ZCYX', true],
    ]);
    expect(byImageJ(join(cwd, 'max.tif'))).toMatchObject([
      { size: [40, 30, 2, 1, 3], scale: [0.25, 0.25, 2, 5, 'µm'] },
    ]);
  },
);
