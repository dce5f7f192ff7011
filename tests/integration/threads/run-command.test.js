import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import binaryen from 'binaryen';
import { expect, onTestFinished, test } from 'vitest';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { parseArguments } from '#out/workers/jobs/user-job/wasm-arguments.js';
import { instrument } from '#out/workers/threads/index.js';
import { runCli, startCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';

const signalsAreMissing = process.platform === 'win32';

const WASM = binaryen
  .parseText(
    `(module
      (import "stillstack" "log" (func $log (param i32)))
      (import "wasi_snapshot_preview1" "sched_yield" (func $unused))
      (memory 1)
      (func (export "store") (param i32 f64) (result f64) (f64.store (local.get 0) (local.get 1)) (local.get 1))
      (func (export "spin")
        (i32.store (i32.const 0) (i32.const 42))
        (call $log (i32.const 1234))
        (loop (br 0))))`,
  )
  .emitBinary();

function jobFile(name, content) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, name), content);
  return { cwd, file: join(cwd, name) };
}

function startJob(request, report) {
  const engine = createEngine({ threads: 1 });
  onTestFinished(() => engine.close());
  return engine.start('run', request, { report });
}

test('prints the result of the example job, and its log apart', async () => {
  const example = fileURLToPath(new URL('../../../examples/count-primes.js', import.meta.url));
  expect(await runCli(['run', example, 10_000])).toMatchObject({
    status: 0,
    stdout: '1229\n',
    stderr: 'Counting the primes up to 10000\n',
  });
});

test("shows a failing job's stack, with status 1", async () => {
  const { file } = jobFile('job.mjs', 'export function work() { throw new Error("no luck"); }');
  const { status, stderr } = await runCli(['run', file, '--call', 'work']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/no luck.*job\.mjs:1/s);
});

test.skipIf(signalsAreMissing)('Ctrl+C ends a job that ignores its token, and says so', async () => {
  const { file } = jobFile(
    'job.mjs',
    'export default () => { console.log("one"); console.log("two"); for (;;); }',
  );
  const { child, said, ended } = startCli(['run', file]);
  await said(/two/);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({
    status: 130,
    stderr: expect.stringContaining('job.mjs ignored its token'),
  });
});

test("saves a module's memory when it finishes", async () => {
  const { cwd } = jobFile('job.wasm', WASM);
  const args = ['run', 'job.wasm', '--call', 'store', 8, -1.5, '--save-memory', 'memory.bin'];
  expect(await runCli(args, { cwd })).toMatchObject({ status: 0, stdout: '-1.5\n' });
  const memory = readFileSync(join(cwd, 'memory.bin'));
  expect([memory.length, memory.readDoubleLE(8)]).toEqual([65536, -1.5]);
});

test.skipIf(signalsAreMissing)("saves a module's memory on Ctrl+C", async () => {
  const { cwd } = jobFile('job.wasm', WASM);
  const { child, said, ended } = startCli(['run', 'job.wasm', '--call=spin', '--save-memory=memory.bin'], {
    cwd,
  });
  await said(/1234/);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 130, stdout: '' });
  expect(readFileSync(join(cwd, 'memory.bin')).readInt32LE(0)).toBe(42);
  expect(readdirSync(cwd).sort()).toEqual(['job.wasm', 'memory.bin']);
});

test.skipIf(signalsAreMissing)(
  "saves a module's memory when a scheduler sends every process SIGTERM",
  async () => {
    const { cwd } = jobFile('job.wasm', WASM);
    const args = ['run', 'job.wasm', '--call=spin', '--save-memory=memory.bin'];
    const { child, said, ended } = startCli(args, { cwd, detached: true });
    await said(/1234/);
    process.kill(-child.pid, 'SIGTERM');
    expect(await ended).toMatchObject({ status: 130, stdout: '' });
    expect(readFileSync(join(cwd, 'memory.bin')).readInt32LE(0)).toBe(42);
  },
);

test('instrument writes a module that runs as the original does, and never replaces that', async () => {
  const { cwd, file } = jobFile('job.wasm', WASM);
  const cli = (...args) => runCli(args, { cwd });
  expect(await cli('instrument', 'job.wasm', '-o', 'out.wasm')).toMatchObject({ status: 0, stdout: '' });
  expect(readFileSync(join(cwd, 'out.wasm'))).toEqual(Buffer.from(instrument(WASM)));
  expect((await cli('run', 'out.wasm', '--call', 'store', 8, 2.5)).stdout).toBe('2.5\n');

  writeFileSync(join(cwd, 'junk.wasm'), 'junk');
  const refusals = [
    ['job.wasm', './job.wasm', /job\.wasm: that is the original/],
    ['junk.wasm', 'out.wasm', /Cannot instrument .*junk\.wasm.*magic/],
    ['absent.wasm', 'out.wasm', /absent\.wasm: no such file/],
  ];
  for (const [input, output, message] of refusals) {
    const expected = { status: 2, stderr: expect.stringMatching(message) };
    expect(await cli('instrument', input, '-o', output)).toMatchObject(expected);
  }
  expect(readFileSync(file)).toEqual(Buffer.from(WASM));
});

test('a job reports in order, and can hand over its best so far when stopped', async () => {
  const { file } = jobFile(
    'job.mjs',
    `export default function ({ progress, threads }) {
      progress(0.5, 'Searching');
      console.warn('careful');
      try { threads.sleep(Infinity); } catch { return { best: 7 }; }
    }`,
  );
  const events = [];
  const job = startJob({ file }, (event) => events.push(event) === 2 && job.stop());
  expect(await job.outcome).toEqual({ status: 'stopped' });
  expect(events).toEqual([
    { type: 'progress', stage: 'Searching', done: 0.5 },
    { type: 'log', level: 'warning', text: 'careful' },
    { type: 'log', level: 'info', text: 'Stopped with: { best: 7 }' },
  ]);
});

test.each([
  ['job.mjs', 'export default (', {}, /Cannot load .*job\.mjs: Unexpected/],
  ['job.mjs', 'export function work() {}', {}, /no function as its default. It has: work/],
  ['job.mjs', '', { saveMemory: 'memory.bin' }, /not WebAssembly/],
  ['job.mjs', '', { file: 'absent.mjs' }, /absent\.mjs: no such file/],
  ['job.wasm', 'junk', { call: 'spin' }, /Cannot load .*job\.wasm.*magic/],
  ['job.wasm', WASM, {}, /Name the function.*It has: store, spin/],
  ['job.wasm', WASM, { call: 'spin', saveMemory: 'job.wasm' }, /the job itself/],
  ['job.wasm', WASM, { call: 'spin', saveMemory: 'absent/memory.bin' }, /no such file or folder/],
])('refuses bad input (%#)', async (name, content, { call, ...paths }, message) => {
  const { cwd, file } = jobFile(name, content);
  const absolute = Object.entries(paths).map(([key, path]) => [key, join(cwd, path)]);
  const { failure } = await startJob({ file, call, ...Object.fromEntries(absolute) }).outcome;
  expect(failure).toEqual({ kind: 'input', message: expect.stringMatching(message) });
});

test('arguments are read by their types, and never rounded or dropped', () => {
  const types = ['i32', 'i32', 'i64', 'f64'];
  expect(parseArguments('f', types, ['1e9', '0xffffffff', '-9007199254740993', 'Infinity'])).toEqual([
    1e9,
    2 ** 32 - 1,
    -9007199254740993n,
    Infinity,
  ]);
  expect(() => parseArguments('f', types, ['1'])).toThrow('takes 4 numbers, not 1');
  for (const text of ['1.5', '4294967296', '', 'ten'])
    expect(() => parseArguments('f', ['i32'], [text])).toThrow(/whole/);
  expect(() => parseArguments('f', ['f32'], ['1,5'])).toThrow(/must be a number/);
});
