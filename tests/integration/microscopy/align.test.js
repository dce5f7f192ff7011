import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { align } from '#out/stack/library.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { byTifffile, lacksReaders, python } from '../../support/microscopy/index.js';
import { stackRunner } from '../stack/support.js';

const SHIFTS = [
  [0, 0],
  [3.3, -2.1],
  [-4.2, 1.4],
  [2.5, 4.6],
];
const run = stackRunner();

/** Runs a snippet that has `path`, a `field` of cells and the `shifts`. */
function made(snippet, name = 'stack.tif') {
  const path = join(temporaryFolder(), name);
  python(`path, shifts = given\nfield = cells()\n${snippet}`, [path, SHIFTS]);
  return path;
}

const twoChannels = () =>
  made(
    'save(path, [[field(x, y), field(x + 3, y)] for x, y in shifts], imagej=True, metadata={"axes": "TCYX"})',
  );

function expectShifts(frames, shifts) {
  const found = frames.map(({ matrix }) => matrix.slice(0, 2).map(([a, b, c]) => 48 * a + 48 * b + c - 48));
  expect(found).toEqual(shifts.map((shift) => shift.map((pixels) => expect.closeTo(pixels, 0))));
}

const each = (times, shifts = SHIFTS) => shifts.flatMap((shift) => Array(times).fill(shift));
const framesOf = async (...words) => JSON.parse((await runCli(['align', '--json', ...words])).stdout).frames;

describe.skipIf(lacksReaders())('a hyperstack', () => {
  test('keeps the offset between its channels, and the command says what it understood', async () => {
    const path = twoChannels();
    const { stdout, stderr, status } = await runCli(['align', path, '--json']);
    const { frames } = JSON.parse(stdout);
    expect({ status, stderr }).toEqual({ status: 0, stderr: 'Aligning 4 times x 2 channels along time.\n' });
    expectShifts(frames, each(2));
    expect(frames[3]).toEqual({ ...frames[2], page: 4 });
    expectShifts(
      await framesOf(path, '--plain-pages'),
      SHIFTS.flatMap(([x, y]) => [
        [x, y],
        [x + 3, y],
      ]),
    );
  });

  test.each([
    ['ImageJ, in one directory', 'TZC', 'imagej=True, truncate=True, byteorder=">"'],
    ['OME', 'ZCT', 'ome=True'],
    ['tifffile', 'CTZ', ''],
  ])('keeps its slices leaning, as %s describes it', async (_, axes, options) => {
    const path = made(
      `noise = lambda: rng.poisson(3000, (96, 96)).astype("u2")
data = np.array([[[field(x + 1.5 * z, y), noise()] for z in range(3)] for x, y in shifts])
save(path, data.transpose(*["TZC".index(axis) for axis in "${axes}"], 3, 4), metadata={"axes": "${axes}YX"}, ${options})`,
    );
    const after = { TZC: 6, ZCT: 1, CTZ: 3 }[axes];
    expectShifts(
      (await align(path)).frames,
      Array(6 / after)
        .fill(each(after))
        .flat(),
    );
  });

  test.each([
    ['dark detail on a bright ground', '3000 - page', ''],
    ['white at zero', 'page', ', photometric="miniswhite"'],
  ])('with %s in only one of its slices is aligned by it', async (_, shown, options) => {
    const path = made(
      `pages = [[field(x, y) if z == 2 else rng.poisson(100, (96, 96)).astype("u2") for z in range(6)] for x, y in shifts]
save(path, [[${shown} for page in time] for time in pages], metadata={"axes": "TZYX"}${options})`,
    );
    expectShifts((await align(path)).frames, each(6));
  });

  test('without time is aligned along z, but a file for each time point along time', async () => {
    const path = made(
      'save(path, [[field(x, y), field(x, y + 2)] for x, y in shifts], imagej=True, metadata={"axes": "ZCYX"})',
    );
    expectShifts((await align(path)).frames, each(2));
    const folder = join(
      made(
        'for t, (x, y) in enumerate(shifts): save(f"{path}{t}.tif", [field(x, y), field(x + 2, y)], imagej=True, metadata={"axes": "ZYX"})',
      ),
      '..',
    );
    expectShifts((await align(folder)).frames, each(2));
  });

  test('follows the channel and the reference that are asked for', async () => {
    const path = made(
      'still = cells()\nsave(path, [[still(), field(x, y)] for x, y in shifts], imagej=True, metadata={"axes": "TCYX"})',
    );
    const fromSecond = SHIFTS.map(([x, y]) => [x - SHIFTS[1][0], y - SHIFTS[1][1]]);
    expectShifts(await framesOf(path, '--channel', '2', '--reference', '4'), each(2, fromSecond));
    expectShifts((await align(path, { channel: 0 })).frames, Array(8).fill([0, 0]));
    await expect(align(path, { channel: 2 })).rejects.toThrow(
      /no channel 3 at stack\.tif, page 1: only 1, 2/,
    );
    await expect(align(path, { channel: 1, plainPages: true })).rejects.toThrow(/no channel 2/);
  });

  test('of one time point is refused, with the way to align its channels', async () => {
    const path = made('save(path, [field(), field(3)], imagej=True, metadata={"axes": "CYX"})');
    await expect(align(path)).rejects.toThrow(/stack\.tif holds 1 .* x 2 channels.*--plain-pages/);
  });

  test('of several series aligns and crops each by itself, and resumes between them', async () => {
    const path = made(
      `other = cells(90, 128)
with tifffile.TiffWriter(path, ome=True) as tiff:
    for scene, sign in ((field, 1), (other, -1)):
        tiff.write(np.array([scene(sign * x, sign * y) for x, y in shifts]), photometric="minisblack", metadata={"axes": "TYX"})`,
    );
    const out = temporaryFolder();
    const plan = {
      inputs: [path],
      project: join(out, 'p.stillstack'),
      outputs: [{ kind: 'copies', path: out, settings: { borders: 'crop' } }],
    };
    const stopAfterFirst = (event, handle) => event.checkpoint?.state.finished.length === 1 && handle.stop();
    expect((await run(plan, stopAfterFirst)).status).toBe('stopped');
    const [resumed, unbroken] = [await run(plan), await run({ inputs: [path] })];
    expect(resumed.log).toContain('2 series of 4 times');
    expect(resumed.value.alignment).toEqual(unbroken.value.alignment);
    expect(resumed.of('iteration').length).toBeLessThan(unbroken.of('iteration').length);
    expectShifts(resumed.value.alignment.frames, [...SHIFTS, ...SHIFTS.map(([x, y]) => [-x, -y])]);
    const widths = byTifffile(join(out, 'stack.tif'))[0].series.map(({ shape }) => shape[2]);
    expect(widths).toEqual([expect.closeTo(88, -1), expect.closeTo(120, -1)]);
  });

  test('takes the transforms of one of its channels, and gives its own to one', async () => {
    const whole = twoChannels();
    const cwd = join(whole, '..');
    mkdirSync(join(cwd, 'split'));
    python('save(given[1], tifffile.imread(given[0])[:, 0], imagej=True, metadata={"axes": "TYX"})', [
      whole,
      join(cwd, 'split/stack.tif'),
    ]);
    const words = (line) => runCli(line.split(' '), { cwd });
    await words('align split --save-transforms one.csv --save-imgs --out-dir one');
    await words('align stack.tif --channel 1 --save-transforms all.json --save-imgs --out-dir all');
    const applied = await words('apply one.csv stack.tif --out-dir onto-all');
    await words('apply all.json split --out-dir onto-one');
    expect(applied.stderr).toContain('by their time points');
    const [one, all, ontoOne, ontoAll] = byTifffile(
      ...['one', 'all', 'onto-one', 'onto-all'].map((name) => join(cwd, name, 'stack.tif')),
    );
    expect(ontoAll).toEqual(all);
    expect(ontoOne).toEqual(one);

    const frames = (await framesOf(whole)).slice(0, 4);
    writeFileSync(join(cwd, 'half.json'), JSON.stringify({ frames }));
    expect(await words('apply half.json stack.tif')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('leave out stack.tif, page 5'),
    });
  });
});
