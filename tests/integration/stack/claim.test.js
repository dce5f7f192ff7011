import { fork } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { claimProject } from '#out/stack/project/claim.js';
import { temporaryFolder } from '../../support/folders.js';

function setUp() {
  const folder = temporaryFolder();
  return { folder, project: join(folder, 'p.stillstack'), claimFolder: join(folder, '.p.stillstack.claim') };
}

async function startRunner(project) {
  const child = fork(join(import.meta.dirname, 'claim-holder.js'), [project]);
  const ended = once(child, 'exit');
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(kill);
  await once(child, 'message');
  return { child, kill, claim: async () => (child.send('claim'), (await once(child, 'message'))[0]) };
}

/** Writes what a runner on another host would, with its last heartbeat that many seconds ago. */
function claimFromAfar(claimFolder, secondsAgo) {
  const file = join(claimFolder, 'afar');
  fs.mkdirSync(claimFolder, { recursive: true });
  fs.writeFileSync(file, JSON.stringify({ version: 1, host: 'node-7', pid: process.pid, system: 'afar' }));
  const beat = Date.now() / 1000 - secondsAgo;
  fs.utimesSync(file, beat, beat);
}

test('a claim excludes others until it is released, and leaves nothing behind', async () => {
  const { folder, project } = setUp();
  const claim = await claimProject(project);
  await expect(claimProject(project)).rejects.toThrow(`in use by process ${process.pid}`);
  await claim.release();
  await (await claimProject(project)).release();
  expect(fs.readdirSync(folder)).toEqual([]);
});

test("of runners that find a killed runner's claim together, exactly one gets it", async () => {
  const { project } = setUp();
  let runners = await Promise.all(Array.from({ length: 5 }, () => startRunner(project)));
  while (runners.length > 0) {
    const answers = await Promise.all(runners.map((runner) => runner.claim()));
    expect(answers.filter((answer) => !answer.includes('in use by'))).toEqual(['held']);
    const winner = runners[answers.indexOf('held')];
    await winner.kill();
    runners = runners.filter((runner) => runner !== winner);
  }
});

test('claims taken and released in a scramble never overlap', async () => {
  const { folder, project, claimFolder } = setUp();
  claimFromAfar(claimFolder, 60);
  let holders = 0;
  let turns = 0;
  const scramble = async () => {
    while (turns < 60) {
      const claim = await claimProject(project).catch(
        (error) => void expect(error.message).toMatch('in use'),
      );
      if (!claim) continue;
      turns++;
      expect(++holders).toBe(1);
      await claim.confirm();
      holders--;
      await claim.release();
    }
  };
  await Promise.all(Array.from({ length: 8 }, scramble));
  expect(fs.readdirSync(folder)).toEqual([]);
});

test.runIf(process.platform === 'linux')('a suspended runner on this host keeps its claim', async () => {
  const { project, claimFolder } = setUp();
  const runner = await startRunner(project);
  await runner.claim();
  runner.child.kill('SIGSTOP');
  fs.utimesSync(join(claimFolder, fs.readdirSync(claimFolder)[0]), 0, 0);
  await expect(claimProject(project)).rejects.toThrow(`in use by process ${runner.child.pid}`);
});

describe('a claim from another host', () => {
  test('holds while its heart beats', async () => {
    const { project, claimFolder } = setUp();
    claimFromAfar(claimFolder, 0);
    const heart = setInterval(() => claimFromAfar(claimFolder, 0), 200);
    await expect(claimProject(project))
      .rejects.toThrow('on node-7')
      .finally(() => clearInterval(heart));
  });

  test('is taken over once it has been silent for 15 seconds, and no sooner', async () => {
    const { project, claimFolder } = setUp();
    const started = Date.now();
    claimFromAfar(claimFolder, 14.5);
    await (await claimProject(project)).release();
    expect(Date.now() - started).toBeGreaterThan(450);
  });
});

test('a holder that was taken over learns it, and leaves its successor alone', async () => {
  const { project, claimFolder } = setUp();
  const first = await claimProject(project);
  fs.rmSync(claimFolder, { recursive: true });
  const second = await claimProject(project);
  await once(first.lost, 'abort');
  await expect(first.confirm()).rejects.toThrow('in use by another runner');
  await first.release();
  await expect(second.confirm()).resolves.toBeUndefined();
  await second.release();
});
