import { execFileSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { CLI, runCli, startCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { copyFrames, sharedSample, worstDistance } from '../../support/stacks.js';

const sample = sharedSample();
const align = (args, options) => runCli(['align', ...args, sample.directory], options);
const rowsOf = (stdout) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.split(', ').map(Number));
const imagesIn = (folder) => readdirSync(folder).filter((name) => /\.(jpg|png)$/.test(name));

describe('results', () => {
  test("are lowrr's six numbers a frame, the same on any number of threads", async () => {
    const one = await align(['--threads', 1]);
    expect(one).toMatchObject({ status: 0, stderr: '' });
    expect(one.stdout).toMatch(/^0, 0, 0, 0, 0, 0\n/);
    const found = rowsOf(one.stdout).map(([a, b, c, d, e, f]) => [
      [1 + a, c, e],
      [b, 1 + d, f],
      [0, 0, 1],
    ]);
    expect(worstDistance(found, sample.matrices, sample)).toBeLessThan(0.5);
    expect(found[1][0][1]).toBeCloseTo(sample.matrices[1][0][1], 2);
    expect((await align(['--threads', 3])).stdout).toBe(one.stdout);
  });

  test('have eight numbers for a homography', async () => {
    const { stdout } = await align(['--model', 'homography']);
    expect(rowsOf(stdout).map((row) => row.length)).toEqual(sample.files.map(() => 8));
  });

  test.each(['3', 'frame-03.jpg'])('are relative to --reference %s', async (reference) => {
    const json = JSON.parse((await align(['--json', '--reference', reference])).stdout);
    expect(json.reference).toBe(3);
    expect(json.frames.map(({ file }) => file)).toEqual(sample.files);
    expect(json.frames[2].matrix.flat()).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  });

  test("follow lowrr's command line, with one notice for its unneeded flags", async () => {
    const flags = '--levels 3 --max-iterations 40 --convergence-threshold 1e-3'.split(' ');
    const unneeded = '--equalize 0.5 --lambda 1.5 --rho 0.1 --sparse-switch 0.5'.split(' ');
    const spaced = await align([...flags, ...unneeded, '--crop', 20, 20, 300, 220]);
    expect(spaced).toMatchObject({ status: 0, stderr: expect.stringMatching(/^Ignoring --equalize.*\n$/) });
    const commas = await align([...flags, '-vvv', '--crop', '20,20,300,220']);
    expect(commas).toMatchObject({ stdout: spaced.stdout, stderr: expect.stringContaining('Loading') });
  });

  test('flag a black frame by name, with exit status 3', async () => {
    const files = copyFrames(sample, temporaryFolder());
    await sharp({ create: { width: 320, height: 240, channels: 3, background: 'black' } }).toFile(files[3]);
    const { status, stdout, stderr } = await runCli(['align', ...files]);
    expect(status).toBe(3);
    expect(rowsOf(stdout)).toHaveLength(files.length);
    expect(stderr).toMatch(/^warning: copy-4\.jpg: .*\n$/);
  });
});

describe('saving', () => {
  test('goes where lowrr puts it, and replaces earlier files only when asked', async () => {
    const cwd = temporaryFolder();
    const flags = ['--save-imgs', '--save-crop', '--crop', '20,30,300,220'];
    expect((await align(flags, { cwd })).status).toBe(0);
    for (const [folder, width] of [
      ['', 320],
      ['cropped', 280],
      ['cropped_aligned', 280],
    ]) {
      expect(imagesIn(join(cwd, 'out', folder))).toHaveLength(sample.files.length);
      expect(await sharp(join(cwd, 'out', folder, 'frame-02.jpg')).metadata()).toMatchObject({ width });
    }
    expect(await align(flags, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('frame-01.jpg'),
    });
    expect((await align([...flags, '--overwrite'], { cwd })).status).toBe(0);
  });

  test('gives transforms that apply turns into the same images', async () => {
    const cwd = temporaryFolder();
    const saving = ['--save-transforms', 't.json', '--save-transforms', 't.csv'];
    const { stdout } = await align(['--json', '--save-imgs', '--format', 'png', ...saving], { cwd });
    writeFileSync(join(cwd, 'printed.json'), stdout);
    for (const file of ['t.json', 't.csv', 'printed.json']) {
      const args = ['apply', file, sample.directory, '--format', 'png', '--out-dir', `${file}-out`];
      expect(await runCli(args, { cwd })).toMatchObject({ status: 0 });
      const read = (folder) => readFileSync(join(cwd, folder, 'frame-04.png'), 'base64');
      expect(read(`${file}-out`)).toBe(read('out'));
    }
  });
});

test.each([
  ['one image', () => [sample.files[0]], /two/i],
  ['no image', () => [], /Name the images/],
  ['an empty name', () => [''], /empty/],
  ['a missing file', () => [...sample.files, 'gone.jpg'], /gone\.jpg.*no such file/],
  ['a file that is no image', () => [...sample.files, CLI], /index\.js/],
  ['a crop outside the image', () => ['--crop', 0, 0, 999, 99, sample.directory], /320/],
  ['a crop inside out', () => ['--crop', '90,0,10,99', sample.directory], /--crop.*greater/],
  ['a missing mask', () => ['--mask', 'gone.png', sample.directory], /gone\.png/],
  ['a reference past the end', () => ['--reference', 7, sample.directory], /reference/i],
  ['reference 0', () => ['--reference', 0, sample.directory], /from 1/],
  ['an unknown model', () => ['--model', 'elastic', sample.directory], /--model.*rigid/],
  ['no threads', () => ['--threads', 0, sample.directory], /--threads/],
  ['a word for a number', () => ['--max-iterations', 'many', sample.directory], /--max-iterations/],
  ['a misspelt flag', () => ['--save-img', sample.directory], /--save-imgs/],
])('%s gives exit status 2 and the cause', async (_, args, cause) => {
  const expected = { status: 2, stdout: '', stderr: expect.stringMatching(cause) };
  expect(await runCli(['align', ...args()])).toMatchObject(expected);
});

test('help and the version go to stdout, and a missing command is bad usage', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await runCli(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(await runCli(['--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/align[^]*sample/),
  });
  expect(await runCli([])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('Usage') });
});

describe('the terminal', () => {
  test.skipIf(process.platform === 'win32')('gets no escape from a file name', async () => {
    const files = copyFrames(sample, temporaryFolder());
    const named = `${files[1]}\x1b[2J\x9b\n.jpg`;
    renameSync(files[1], named);
    const found = await runCli(['align', '-vv', '--json', files[0], named]);
    expect(JSON.parse(found.stdout).frames[1].file).toBe(named);
    const missing = await runCli(['align', files[0], `${named}x`]);
    const flag = await runCli(['align', '--\x1b[2J']);
    for (const text of [found.stdout, found.stderr, missing.stderr, flag.stderr]) {
      expect(text).toContain('\\u001b[2J');
      expect(text.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    }
  });

  test.skipIf(process.platform !== 'linux')('shows a bar, and erases it before the results', () => {
    const env = { ...process.env, TERM: 'xterm', NODE: process.execPath, CLI, STACK: sample.directory };
    const shown = String(
      execFileSync('script', ['-qec', '"$NODE" "$CLI" align "$STACK"', '/dev/null'], { env }),
    );
    expect(shown).toMatch(/░+ +0% +Loading/);
    expect(shown).toContain('\r\x1b[K0, 0, 0, 0, 0, 0\r\n');
  });

  test('may be a pipe whose reader has left', async () => {
    const { child, ended } = startCli(['align', sample.directory]);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test.skipIf(!existsSync('/dev/full'))('may be a full disk, which is an error', async () => {
    const full = openSync('/dev/full', 'w');
    const result = await align([], { stdio: ['ignore', full, 'pipe'] });
    closeSync(full);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('could not be printed') });
  });
});
