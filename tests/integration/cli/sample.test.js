import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { worstDistance } from '../../support/stacks.js';

const matricesIn = (json) => JSON.parse(json).frames.map(({ matrix }) => matrix);
const contentsOf = (folder) => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'base64'));

test('the sample is misaligned, aligns to its true motions, and is the same every time', async () => {
  const folder = join(temporaryFolder(), 'new', 'sample');
  expect(await runCli(['sample', folder])).toMatchObject({ status: 0, stdout: '' });
  const truth = matricesIn(readFileSync(join(folder, 'truth.json'), 'utf8'));
  const size = { width: 960, height: 720 };
  expect(
    worstDistance(
      truth.map(() => truth[0]),
      truth,
      size,
    ),
  ).toBeGreaterThan(5);

  const aligned = await runCli(['align', '--json', folder]);
  expect(aligned.status).toBe(0);
  expect(worstDistance(matricesIn(aligned.stdout), truth, size)).toBeLessThan(0.3);

  const first = contentsOf(folder);
  expect((await runCli(['sample', '--threads', 1, folder])).status).toBe(0);
  expect(contentsOf(folder)).toEqual(first);
});

test("the sample never replaces a user's file", async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'frame-07.jpg'), 'mine');
  expect(await runCli(['sample', folder])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('frame-07.jpg'),
  });
  expect(contentsOf(folder)).toEqual([btoa('mine')]);
});
