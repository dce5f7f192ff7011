import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { CLI } from '../../support/cli.js';
import { hostIsLoopback, startSlurm } from '../../support/slurm.js';
import { lacks } from '../../support/tools.js';
import { batch, studioMaker } from './support.js';

const run = promisify(execFile);
const makeStudio = studioMaker();
const STACKS = ['shoots/monday/coin', 'shoots/monday/tablet', 'shoots/tuesday/coin'];

/** Each stack was done by exactly one runner, into a folder of its own, and is complete. */
async function expectEachDoneOnce(root, summaries) {
  const rows = summaries.flatMap((text) => text.trim().split('\n')).map((line) => line.split(','));
  const done = rows.filter(([, status]) => status === 'done').map(([stack]) => stack);
  expect(done.sort()).toEqual(STACKS.map((stack) => join(root, stack)));

  const { stacks, statuses } = await batch(root, 'shoots', '--save-imgs', '--out-dir', 'results');
  const folders = stacks.map(({ output }) => output);
  expect(statuses).toEqual(['skipped', 'skipped', 'skipped']);
  expect(fs.readdirSync(join(root, 'results')).sort()).toEqual(folders.map((path) => basename(path)).sort());
  expect(folders.map((folder) => fs.readdirSync(folder).length)).toEqual([6, 6, 6]);
}

test.skipIf(lacks('parallel'))('under GNU parallel, stacks that are listed twice are done once', async () => {
  const root = makeStudio(...STACKS);
  const command = [process.execPath, CLI, 'batch', '--threads', '1', '--save-imgs', '--out-dir', 'results'];
  const words = ['--quote', '--jobs', '6', ...command, ':::', ...STACKS, ...STACKS];
  const { stdout } = await run('parallel', words, {
    cwd: root,
    env: { ...process.env, PARALLEL_HOME: root },
  });
  await expectEachDoneOnce(root, [stdout]);
});

const noSlurm = lacks('sbatch', 'slurmctld', 'slurmd', 'munged') || !(await hostIsLoopback());

test.skipIf(noSlurm)("the manual's Slurm job array shares out the stacks", async () => {
  const root = makeStudio(...STACKS);
  const manual = fs.readFileSync(new URL('../../../docs/batches.md', import.meta.url), 'utf8');
  fs.writeFileSync(join(root, 'align.sbatch'), /file=align\.sbatch\n(.*?)```/s.exec(manual)[1]);
  const command = `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`;
  fs.writeFileSync(join(root, 'stillstack'), command, { mode: 0o755 });
  const slurm = await startSlurm();
  onTestFinished(slurm.stop);

  await run('sbatch', ['align.sbatch'], {
    cwd: root,
    env: { ...slurm.env, PATH: `${root}:${process.env.PATH}` },
  });
  await slurm.until(async () => (await slurm.run('squeue', '--noheader')) === '');

  const ends = await slurm.run('squeue', '--noheader', '--array', '--states=all', '--format=%T');
  expect(ends.trim().split('\n')).toEqual(Array(4).fill('COMPLETED'));
  const summaries = [1, 2, 3, 4].map((task) => fs.readFileSync(join(root, `summary-${task}.csv`), 'utf8'));
  await expectEachDoneOnce(root, summaries);
});
