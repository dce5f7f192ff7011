import { mkdirSync, readdirSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { copyFrames, sharedSample } from '../../support/stacks.js';

const sample = sharedSample({ width: 960, height: 720, frames: 6 });
const STOPPED = { status: 130, stdout: '', stderr: expect.stringMatching(/Stopped\.\n$/) };
const SLOW_SOLVE = ['--max-iterations', 1000, '--convergence-threshold', 1e-30];

/** Starts the command as a shell would, in a process group of its own, all of which Ctrl+C reaches. */
function startInGroup(args) {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'out'));
  const command = startCli([...args, '-v'], { cwd, detached: true });
  const signalGroup = (signal) => process.kill(-command.child.pid, signal);
  onTestFinished(() => void command.child.kill('SIGKILL'));
  return { ...command, out: join(cwd, 'out'), signalGroup };
}

const longStack = (count) => copyFrames(sample, temporaryFolder(), count);

function temporaryFileIn(folder) {
  return new Promise((resolve) => {
    const watcher = watch(folder, (_, name) => name.endsWith('.tmp') && resolve());
    onTestFinished(() => watcher.close());
  });
}

async function expectOnlyWholeImages(folder) {
  for (const name of readdirSync(folder).filter((each) => !['truth.json', 'lights.lp'].includes(each))) {
    expect(name).toMatch(/^[^.]+\.(jpg|png)$/);
    await sharp(join(folder, name)).raw().toBuffer();
  }
}

describe.skipIf(process.platform === 'win32')('Ctrl+C', () => {
  test.each([
    ['Loading', 100, ['--save-imgs']],
    ['Aligning', 24, [...SLOW_SOLVE, '--save-imgs']],
  ])('while %s gives exit status 130 and leaves nothing', async (stage, count, flags) => {
    const { said, ended, signalGroup, out } = startInGroup(['align', ...flags, ...longStack(count)]);
    await said(new RegExp(stage));
    signalGroup('SIGINT');
    expect(await ended).toMatchObject(STOPPED);
    expect(readdirSync(out)).toEqual([]);
    expect(() => signalGroup(0)).toThrow(/ESRCH/);
  });

  test.each(['SIGINT', 'SIGTERM'])('or %s while exporting leaves only whole files', async (signal) => {
    const { ended, signalGroup, out } = startInGroup([
      'align',
      '--save-imgs',
      '--format',
      'png',
      ...longStack(24),
    ]);
    await Promise.race([temporaryFileIn(out), ended]);
    signalGroup(signal);
    expect(await ended).toMatchObject(STOPPED);
    await expectOnlyWholeImages(out);
  });

  test('while rendering the sample leaves only whole files', async () => {
    const { said, ended, signalGroup, out } = startInGroup(['sample', 'out']);
    await said(/Wrote/);
    signalGroup('SIGINT');
    expect(await ended).toMatchObject(STOPPED);
    await expectOnlyWholeImages(out);
  });
});

test.skipIf(process.platform === 'win32')(
  'a hang-up does not stop a command that has no terminal',
  async () => {
    const { said, ended, signalGroup } = startInGroup(['align', '--save-imgs', sample.directory]);
    await said(/Loading/);
    signalGroup('SIGHUP');
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining('Wrote 6 files') });
  },
);

describe.skipIf(process.platform !== 'linux')('being killed', () => {
  async function startSolving() {
    const command = startInGroup(['align', ...SLOW_SOLVE, '--save-imgs', ...longStack(24)]);
    await command.said(/Aligning/);
    return command;
  }

  test('the command takes its engine with it', async () => {
    const { child, ended, out } = await startSolving();
    child.kill('SIGKILL');
    // The engine holds the same stderr, so that closes only when both have ended.
    expect(await ended).toMatchObject({ signal: 'SIGKILL' });
    expect(readdirSync(out)).toEqual([]);
  });

  test('the engine makes the command fail, saying so', async () => {
    const { child, ended } = await startSolving();
    process.kill(Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')), 'SIGKILL');
    expect(await ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('engine ended unexpectedly'),
    });
  });
});
