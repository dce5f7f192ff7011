import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import {
  checkWritable,
  makeDirectory,
  removeLeftovers,
  writeAtomically,
} from '#out/workers/images/write-atomically.js';
import { temporaryFolder } from '../../support/folders.js';

const WRITER = pathToFileURL(
  createRequire(import.meta.url).resolve('#out/workers/images/write-atomically.js'),
);
const script = (body) => [
  '--input-type=module',
  '-e',
  `import { writeAtomically } from '${WRITER}'; ${body}`,
];

function earlierFile() {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'file'), 'earlier');
  return { folder, path: join(folder, 'file') };
}

test('a full disk is named, and leaves the earlier file alone', async () => {
  const { folder, path } = earlierFile();
  const failing = writeAtomically(path, async (file) => {
    await file.write('half');
    throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', syscall: 'write' });
  });
  await expect(failing).rejects.toMatchObject({
    name: 'OutputError',
    message: `Cannot write ${path}: the disk is full`,
  });
  expect(readdirSync(folder)).toEqual(['file']);
  expect(readFileSync(path, 'utf8')).toBe('earlier');
});

test.skipIf(process.platform === 'win32')('a write that the system cuts short leaves nothing', async () => {
  const { folder, path } = earlierFile();
  const body = `await writeAtomically(process.argv[1], new Uint8Array(1e6)).catch((e) => console.log(e.message))`;
  const child = spawn('sh', ['-c', 'ulimit -f 16; exec "$@"', 'sh', process.execPath, ...script(body), path]);
  expect((await child.stdout.toArray()).join('')).toContain('too large for this disk');
  expect(readdirSync(folder)).toEqual(['file']);
  expect(readFileSync(path, 'utf8')).toBe('earlier');
});

test("a writer's temporary file is removed only once it has died", async () => {
  const { folder, path } = earlierFile();
  const body = `await writeAtomically(process.argv[1], () => new Promise(() => setInterval(console.log, 10)))`;
  const child = spawn(process.execPath, [...script(body), path]);
  onTestFinished(() => child.kill());
  await once(child.stdout, 'data');
  await removeLeftovers(folder);
  expect(readdirSync(folder).sort()).toEqual([expect.stringMatching(/^\.stillstack-/), 'file']);
  child.kill('SIGKILL');
  await once(child, 'exit');
  await removeLeftovers(folder);
  expect(readdirSync(folder)).toEqual(['file']);
  expect(readFileSync(path, 'utf8')).toBe('earlier');
});

/** This makes a writer's disk refuse hard links, as exFAT does. */
const WITHOUT_LINKS = `
  (await import('node:fs')).promises.link = async () => {
    throw Object.assign(new Error('EPERM'), { code: 'EPERM', syscall: 'link' });
  };
  (await import('node:module')).syncBuiltinESMExports();`;

test.each([
  ['with', ''],
  ['without', WITHOUT_LINKS],
])('of writers racing for a new file on a disk %s hard links, one wins', async (_, setUp) => {
  const folder = temporaryFolder();
  const path = join(folder, 'file');
  // Each writer waits with its file written until all are that far.
  const body = `${setUp}
    const content = async (file) => {
      await file.writeFile(process.argv[2].repeat(1e5));
      process.send('ready');
      await new Promise((resolve) => process.once('message', resolve));
    };
    await writeAtomically(process.argv[1], content, { mustBeNew: true }).then(
      () => console.log('won'),
      (error) => console.log(String(error)),
    );`;
  const writers = ['0', '1', '2', '3'].map((digit) =>
    spawn(process.execPath, [...script(body), path, digit], { stdio: ['ignore', 'pipe', 'inherit', 'ipc'] }),
  );
  onTestFinished(() => writers.forEach((writer) => writer.kill()));
  await Promise.all(writers.map((writer) => once(writer, 'message')));
  for (const writer of writers) writer.send('go');
  const said = await Promise.all(writers.map(async ({ stdout }) => (await stdout.toArray()).join('').trim()));
  const lost = `OutputsExistError: ${path} exists already. Write elsewhere, or choose to overwrite (--overwrite).`;
  expect(said.toSorted()).toEqual([lost, lost, lost, 'won']);
  expect(readFileSync(path, 'utf8')).toBe(String(said.indexOf('won')).repeat(1e5));
  expect(readdirSync(folder)).toEqual(['file']);
});

test('checking a folder makes nothing, and a file in the way is named', async () => {
  const { folder, path } = earlierFile();
  await checkWritable(join(folder, 'a', 'b'));
  expect(readdirSync(folder)).toEqual(['file']);
  await makeDirectory(join(folder, 'a', 'b'));
  expect(existsSync(join(folder, 'a', 'b'))).toBe(true);
  for (const attempt of [checkWritable, makeDirectory]) {
    await expect(attempt(path)).rejects.toMatchObject({
      name: 'OutputError',
      message: expect.stringContaining(path),
    });
  }
});

test.skipIf(process.platform === 'win32')('a read-only folder is named', async () => {
  const folder = temporaryFolder();
  chmodSync(folder, 0o555);
  // Root may write anywhere.
  const body = `if (process.getuid() === 0) process.setuid(65534);
    await writeAtomically(process.argv[1], 'text').catch((error) => console.log(error.message))`;
  const child = spawn(process.execPath, [...script(body), join(folder, 'file')]);
  expect((await child.stdout.toArray()).join('')).toContain(`${join(folder, 'file')}: permission denied`);
});
