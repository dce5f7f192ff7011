import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { claimProject } from '#out/stack/project/claim.js';
import { findStacks } from '#out/stack/batch/find-stacks.js';
import { runCli, startCli } from '../../support/cli.js';
import { childrenOf } from '../../support/processes.js';
import { snapshot } from '../../support/snapshot.js';
import { batch, studioMaker, summaryOf } from './support.js';

const makeStudio = studioMaker();
const onLinux = test.runIf(process.platform === 'linux');

test('a bad stack does not end the rest, and the next run does only that one', async () => {
  const root = makeStudio('shoots/a', 'shoots/b', 'shoots/c');
  const image = join(root, 'shoots', 'b', 'frame-02.jpg');
  const whole = fs.readFileSync(image);
  fs.writeFileSync(image, whole.subarray(0, whole.length / 2));
  const first = await batch(root, 'shoots', '--save-imgs', '--summary', 'reports/night.json');
  expect(first).toMatchObject({ status: 2, statuses: ['done', 'failed', 'done'] });
  expect(first.stacks[1].error).toContain(image);
  expect(fs.readFileSync(join(root, 'reports', 'night.json'), 'utf8')).toBe(first.stdout);
  expect(fs.readdirSync(join(root, 'shoots', 'c', 'aligned')).sort()).toEqual([
    ...[1, 2, 3, 4].map((number) => `frame-0${number}.jpg`),
    'project.stillstack',
    'transforms.json',
  ]);

  fs.writeFileSync(image, whole);
  const done = snapshot(join(root, 'shoots', 'a'));
  const second = await batch(root, 'shoots/*', '--save-imgs');
  expect(second).toMatchObject({ status: 0, statuses: ['skipped', 'done', 'skipped'] });
  expect(snapshot(join(root, 'shoots', 'a'))).toEqual(done);
});

test('stacks of one name keep their own folders, in any order and after a move', async () => {
  const root = makeStudio('monday/coin', 'tuesday/coin');
  const folders = ({ stacks }) => stacks.map(({ output }) => basename(output));
  expect(folders(await batch(root, 'monday', 'tuesday', '--out-dir', 'out'))).toEqual([
    'coin',
    'tuesday-coin',
  ]);
  fs.renameSync(join(root, 'monday'), join(root, 'archive'));
  fs.rmSync(join(root, 'tuesday', 'coin', 'frame-04.jpg'));
  const again = await batch(root, 'tuesday', 'archive', 'out', '--out-dir', 'out', '--overwrite');
  expect(again.statuses).toEqual(['done', 'skipped']);
  expect(folders(again)).toEqual(['tuesday-coin', 'coin']);
});

test('a project as a stack lends its settings and result, and is not changed', async () => {
  const root = makeStudio('coin');
  await runCli(['align', 'coin', '--reference', '3', '--project', 'coin.stillstack'], { cwd: root });
  const before = fs.readFileSync(join(root, 'coin.stillstack'));
  const { statuses, stderr } = await batch(root, 'coin.stillstack', '-v');
  expect(statuses).toEqual(['done']);
  expect(stderr).toContain('Using the finished alignment');
  expect(fs.existsSync(join(root, 'aligned', 'coin', 'transforms.json'))).toBe(true);
  expect(fs.readFileSync(join(root, 'coin.stillstack'))).toEqual(before);
});

test.skipIf(process.platform === 'win32')('names stay text in the summary and on the terminal', async () => {
  const root = makeStudio('=SUM(1,"2")\x1b[2J');
  const { status, stdout, stderr } = await runCli(['batch', '.', 'missing'], { cwd: root });
  expect(status).toBe(2);
  expect(stdout + stderr).not.toContain('\x1b');
  const [header, first, second] = stdout.split('\n');
  expect(header).toBe('stack,status,frames,flagged,seconds,output,error');
  expect(first).toContain(`"${root}/=SUM(1,""2"")\\u001b[2J",done,4,0,`);
  expect(second).toMatch(/missing,failed,,,[\d.]+,,.*no such file/);
});

test('a summary that could not be written is refused before any stack is done', async () => {
  const root = makeStudio('coin');
  const before = snapshot(root);
  const statusWith = async (file) =>
    (await runCli(['batch', 'coin', '--summary', file], { cwd: root })).status;
  expect(await statusWith('coin/frame-01.jpg')).toBe(2);
  expect(await statusWith('coin/frame-01.jpg/summary.csv')).toBe(1);
  expect(snapshot(root)).toEqual(before);
});

test('a stack that another runner holds is left to it', async () => {
  const root = makeStudio('a', 'b');
  // Images without extensions still make a stack once their folder holds an output folder.
  for (const name of fs.readdirSync(join(root, 'a')).filter((each) => each.endsWith('.jpg'))) {
    fs.renameSync(join(root, 'a', name), join(root, 'a', basename(name, '.jpg')));
  }
  await batch(root, 'a');
  const claim = await claimProject(join(root, 'a', 'aligned', 'project.stillstack'));
  const before = snapshot(join(root, 'a'));
  expect(await batch(root, 'a', 'b', '--save-imgs')).toMatchObject({ status: 0, statuses: ['busy', 'done'] });
  expect(snapshot(join(root, 'a'))).toEqual(before);
  await claim.release();
});

onLinux('after its engine is killed, the batch starts another and does every stack', async () => {
  const cwd = makeStudio('a', 'b', 'c', 'd');
  const { child, said, ended } = startCli(['batch', '.', '--save-imgs', '--json'], { cwd });
  await said(/a: done/);
  process.kill(childrenOf(child.pid)[0], 'SIGKILL');
  const { status, statuses, stderr } = summaryOf(await ended);
  expect(stderr).toMatch(/engine ended unexpectedly.*Resuming/);
  expect({ status, statuses }).toEqual({ status: 0, statuses: ['done', 'done', 'done', 'done'] });
});

onLinux('Ctrl+C prints what was reached and leaves no claim or temporary file', async () => {
  const cwd = makeStudio('a', 'b', 'c', 'd', 'e', 'f');
  const { child, said, ended } = startCli(['batch', '.', '--save-imgs', '--json'], { cwd });
  await said(/a: done/);
  child.kill('SIGINT');
  const { status, statuses } = summaryOf(await ended);
  expect([status, statuses[0], statuses.at(-1)]).toEqual([130, 'done', 'waiting']);
  expect(Object.keys(snapshot(cwd)).filter((name) => name.includes('/.'))).toEqual([]);
});

test('folders of folders and globs give their stacks once, in natural order', async () => {
  const root = makeStudio('day/s10', 'day/s2', 'day/s2/extra', 'day/.trash', 'other/deep/s1');
  const found = await findStacks([join(root, 'day'), join(root, '*')]);
  expect(found).toEqual(['day/s2', 'day/s10', 'other/deep/s1'].map((path) => join(root, path)));
});
