import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { saveTiff, waves } from '../../support/images.js';

function userAtWork() {
  const [home, cwd] = [temporaryFolder(), temporaryFolder()];
  for (const name of ['a.tif', 'b.tif']) saveTiff(join(home, name), waves());
  const env = { ...process.env, HOME: home, USERPROFILE: home };
  return { home, cwd, run: (...args) => runCli(args, { cwd, env }) };
}

test('a leading ~ is the home folder, in flags and in arguments', async () => {
  const { home, cwd, run } = userAtWork();
  expect(await run('merge', 'mean', '~', '--no-align', '--out=~/x.jpg')).toMatchObject({ status: 0 });
  expect(await run('align', '~/a.tif', '~/b.*', '--save-transforms=~/t.json', '--json')).toMatchObject({
    stdout: expect.stringContaining('b.tif'),
  });
  expect(readdirSync(home)).toEqual(expect.arrayContaining(['x.jpg', 't.json']));
  expect(readdirSync(cwd)).toEqual([]);
});

test('a folder that is really named ~ is meant instead', async () => {
  const { home, cwd, run } = userAtWork();
  mkdirSync(join(cwd, '~'));
  expect(await run('merge', 'mean', home, '--no-align', '--out=~/x.jpg')).toMatchObject({ status: 0 });
  expect(readdirSync(join(cwd, '~'))).toEqual(['x.jpg']);
});

test("a user's job gets its arguments as they were typed", async () => {
  const { home, run } = userAtWork();
  writeFileSync(join(home, 'job.mjs'), `export default ({ args }) => args.join(' ');`);
  expect(await run('run', '~/job.mjs', '~', '~/x')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('~ ~/x'),
  });
});
