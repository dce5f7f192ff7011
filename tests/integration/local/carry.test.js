import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { readTransforms } from '#out/stack/transforms/read-transforms.js';
import { BENT_SIZE, bends, painting, saveFrames, shootBent } from '../../support/bent.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { saveTiff } from '../../support/images.js';
import { stackRunner } from '../stack/support.js';

const run = stackRunner();
const BENT = bends(3, 1.5);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function bentStack() {
  const folder = temporaryFolder();
  await saveFrames(join(folder, 'photos'), shootBent(painting, BENT));
  return { folder, stillstack: (words) => runCli(words.split(' '), { cwd: folder }) };
}

/** The mean difference of two images or pages, in gray levels. */
async function difference(...images) {
  const [a, b] = await Promise.all(images.map((image) => image.greyscale().raw().toBuffer()));
  return a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length;
}

const mismatch = (folder) => difference(sharp(join(folder, '1.png')), sharp(join(folder, '3.png')));

test('copies are in register, and apply makes the same ones from saved or printed JSON', async () => {
  const { folder, stillstack } = await bentStack();
  await stillstack('align photos --save-imgs --borders crop --out-dir whole --save-transforms whole.json');
  const { stdout, stderr } = await stillstack(
    'align photos --local --json --save-imgs --borders crop --out-dir local --save-transforms t.json --save-transforms t.csv',
  );
  expect(await mismatch(join(folder, 'local'))).toBeLessThan((await mismatch(join(folder, 'whole'))) / 3);
  expect(stderr).toMatch(/warning: t\.csv .*CSV cannot hold local motion/);
  expect(stderr).not.toMatch(/t\.json/);
  writeFileSync(join(folder, 'printed.json'), stdout);
  const versions = ['whole.json', 't.json', 'printed.json'].map(
    (name) => readJson(join(folder, name)).version,
  );
  expect(versions).toEqual([1, 2, 2]);
  for (const name of ['t', 'printed']) {
    await stillstack(`apply ${name}.json photos --borders crop --out-dir ${name}`);
    expect(readFileSync(join(folder, name, '3.png'))).toEqual(readFileSync(join(folder, 'local/3.png')));
  }
});

test('fields are scaled for frames of another resolution', async () => {
  const { folder, stillstack } = await bentStack();
  const doubled = BENT.map((bend) => (x, y) => bend((x - 0.5) / 2, (y - 0.5) / 2));
  const size = { width: 2 * BENT_SIZE.width, height: 2 * BENT_SIZE.height };
  await saveFrames(join(folder, 'large'), shootBent(painting, doubled, size));
  await stillstack('align photos --local --save-transforms t.json');
  await stillstack('apply t.json large --borders crop');
  expect(await mismatch(join(folder, 'out'))).toBeLessThan(3);
});

test('the channels of a time point share its field', async () => {
  const folder = temporaryFolder();
  const [bright, dim] = [1, 0.5].map((gain) => shootBent((x, y) => gain * painting(x, y), BENT));
  const description = 'ImageJ=1.53t\nimages=6\nchannels=2\nframes=3\nhyperstack=true\n';
  const pages = bright.flatMap((page, time) => [page, dim[time]]);
  saveTiff(join(folder, 'cells.tif'), { ...pages[0], tags: { 270: description } }, ...pages.slice(1));
  const { stdout } = await runCli('align cells.tif --local --json --save-imgs --borders crop'.split(' '), {
    cwd: folder,
  });
  const { frames } = JSON.parse(stdout);
  expect(frames.map(({ field }) => Boolean(field))).toEqual([false, false, true, true, true, true]);
  expect(frames[5].field).toEqual(frames[4].field);
  const copy = (page) => sharp(join(folder, 'out/cells.tif'), { page });
  expect(await difference(copy(1), copy(5))).toBeLessThan(2);
});

test('a batch corrects local motion, which lifts the flags that need version 3', async () => {
  const { folder, stillstack } = await bentStack();
  await stillstack('align photos --project whole.stillstack');
  const whole = readJson(join(folder, 'whole.stillstack'));
  expect(whole.version).toBe(3);
  expect(whole.solve.alignment.frames.map(({ cause }) => cause)).toContain('parts-disagree');
  const { status } = await stillstack('batch photos --local --out-dir done');
  expect(status).toBe(0);
  const { version, solve } = readJson(join(folder, 'done/photos/project.stillstack'));
  expect(version).toBe(2);
  expect(solve.alignment.frames[1].field).toBeDefined();
});

// The fixtures were written by the release that brought version 2, and are never written again.
const FIXTURE = new URL('../../fixtures/project-v2', import.meta.url);

test('a project and transforms of version 2 open with their fields, and the result still counts', async () => {
  const folder = temporaryFolder();
  cpSync(FIXTURE, folder, { recursive: true });
  const { value } = await run({ inputs: [join(folder, 'stack.stillstack')] });
  expect(value).toMatchObject({ alreadyDone: true, settings: { local: true } });
  const { field } = readJson(join(folder, 'transforms.json')).frames[1];
  expect(field.x.length).toBeGreaterThan(16);
  expect(value.alignment.frames[1].field).toEqual(field);
  expect((await readTransforms(join(folder, 'transforms.json'))).frames[1].field).toEqual(field);
});

test.each([
  [(field) => field.x.pop(), /frame 2: field: x and y must hold the same number of whole rows/],
  [(field) => (field.spacing = 0), /frame 2: field: spacing: /],
  [(field) => (field.y[3] = null), /frame 2: field: y: /],
])('a damaged field is refused with its file and frame (%#)', async (damage, cause) => {
  const transforms = readJson(new URL(`${FIXTURE}/transforms.json`));
  damage(transforms.frames[1].field);
  const path = join(temporaryFolder(), 'damaged.json');
  writeFileSync(path, JSON.stringify(transforms));
  await expect(readTransforms(path)).rejects.toThrow(new RegExp(`damaged\\.json.*${cause.source}`));
});
