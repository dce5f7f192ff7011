import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { runCli, startCli } from '../../support/cli.js';
import { compileWasi, WASI_TOOLS } from '../../support/compile-wasm.js';
import { temporaryFolder } from '../../support/folders.js';
import { lacks } from '../../support/tools.js';

let command;

function workspace() {
  const cwd = temporaryFolder();
  const at = (path) => join(cwd, path);
  writeFileSync(at('command.wasm'), command);
  for (const name of ['given', 'private']) {
    mkdirSync(at(name));
    writeFileSync(at(`${name}/file`), name);
  }
  const start = (...args) => startCli(['run', 'command.wasm', ...args], { cwd });
  return { cwd, at, start, run: (...args) => start(...args).ended };
}

describe.skipIf(lacks(...WASI_TOOLS))('a WASI command', () => {
  beforeAll(() => void (command = compileWasi(new URL('./fixtures/command.c', import.meta.url))));

  test('gets its arguments and no environment, and its output alone is on stdout', async () => {
    const { run } = workspace();
    expect(await run('echo', 'two words', 'né', '--', '--flag')).toMatchObject({
      status: 0,
      stdout: '[command.wasm]\n[echo]\n[two words]\n[né]\n[--flag]\n',
      stderr: '',
    });
    expect((await run('environment')).stdout).toBe('empty\n');
    expect((await run('filter')).stderr).toMatch(/^warning: .*standard input/);
  });

  test('reads and writes the folders that it is given, under their names', async () => {
    const { run, at } = workspace();
    const folders = ['--dir', 'given', '--dir', 'private::/other'];
    expect(await run('copy', 'given/file', '/other/copy', ...folders)).toMatchObject({ status: 0 });
    expect(readFileSync(at('private/copy'), 'utf8')).toBe('given');
    expect(await run('redirect', 'log', '--dir', 'given::.')).toMatchObject({ status: 0, stdout: '' });
    expect(readFileSync(at('given/log'), 'utf8')).toBe('redirected\n');
    expect((await run('list', 'given', '--dir', '.')).stdout).toMatch(/^file$/m);
  });

  test('passes binary output on whole', async () => {
    const { start, at } = workspace();
    const bytes = randomBytes(3_000_000);
    writeFileSync(at('given/file'), bytes);
    const { child, ended } = start('copy', 'given/file', '--dir', 'given');
    child.stdout.setEncoding('latin1');
    expect(Buffer.from((await ended).stdout, 'latin1').equals(bytes)).toBe(true);
  });

  test.skipIf(process.platform === 'win32')('reaches no other folder, not even by a link', async () => {
    const { run, at } = workspace();
    symlinkSync('../private', at('given/folder-link'));
    symlinkSync(at('private/file'), at('given/file-link'));
    symlinkSync('folder-link/new', at('given/loose-link'));
    symlinkSync('file', at('given/inner-link'));
    const refused = [
      ['copy', 'private/file'],
      ['copy', at('private/file')],
      ['copy', 'given/../private/file'],
      ['copy', 'given/folder-link/file'],
      ['copy', 'given/file-link'],
      ['copy', 'given/file', 'given/loose-link'],
      ['size', 'given/file-link'],
      ['remove', 'given/folder-link/file'],
    ];
    for (const args of refused) {
      expect(await run(...args, '--dir', 'given'), args.join(' ')).toMatchObject({
        status: 1,
        stdout: '',
        stderr: expect.stringMatching(/^\S+: .*\nerror: command.wasm exited with status 3\n$/),
      });
    }
    expect([existsSync(at('private/file')), existsSync(at('private/new'))]).toEqual([true, false]);
    expect((await run('copy', 'given/inner-link', '--dir', 'given')).stdout).toBe('given');
    expect((await run('size', 'given/inner-link', '--dir', 'given')).stdout).toBe('5');
    expect((await run('remove', 'given/file-link', '--dir', 'given')).status).toBe(0);
  });

  test.skipIf(process.platform === 'win32')('wakes from a sleep, and is stopped in one', async () => {
    const { run, start, at } = workspace();
    expect((await run('sleep', 5)).stdout).toBe('awake\n');
    const { child, said, ended } = start('sleep', 1_000_000, '--save-memory', 'memory.bin');
    await said(/sleeping/);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 130, stdout: '' });
    expect(readFileSync(at('memory.bin')).includes('sleeping')).toBe(true);
  });

  test('ends when the reader of its output leaves', async () => {
    const { child, ended } = workspace().start('yes');
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test.each([
    [['command.wasm', '--dir', 'absent'], /absent: no such file or folder/],
    [['command.wasm', '--dir', 'given/file'], /file: it is not a folder/],
    [['command.wasm', '--dir', 'given::a', '--dir', 'private::a'], /two folders as "a"/],
    [['command.wasm', '--dir', 'given::'], /--dir takes FOLDER or FOLDER::NAME/],
    [['given/file', '--dir', 'given'], /not WebAssembly: it reaches every folder/],
  ])('is refused with %j', async (args, message) => {
    const { cwd } = workspace();
    expect(await runCli(['run', ...args], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
