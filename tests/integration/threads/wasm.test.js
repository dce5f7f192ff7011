import { describe, expect, test } from 'vitest';
import {
  compileStoppable,
  defineModule,
  instantiateStoppable,
  sleepAsync,
} from '#out/workers/threads/index.js';
import { startService, Token } from '#out/workers/threads/index.js';
import { assemble } from '../../support/assemble-wasm.js';
import { compileAssemblyScript, compileC } from '../../support/compile-wasm.js';
import { lacks } from '../../support/tools.js';
import { errorOf } from './support.js';

const fixture = (name) => new URL(`./fixtures/${name}`, import.meta.url);
const c = (...flags) => ({
  skip: lacks('clang', 'wasm-ld'),
  build: () => compileC(fixture('work.c'), flags),
});
const assemblyScript = (options) => ({ build: () => compileAssemblyScript(fixture('work.as'), options) });

const BUILDS = {
  'C, optimised': c('-O2'),
  'C, optimised and stripped': c('-O2', '-Wl,--strip-all'),
  'C, unoptimised and stripped': c('-O0', '-Wl,--strip-all', '-Wl,--stack-first'),
  'AssemblyScript, with names': assemblyScript({ debug: true }),
  'AssemblyScript, optimised': assemblyScript({ optimizeLevel: 3 }),
};

async function stoppable(bytes) {
  // The stop comes from inside the module, so it always falls in the middle of a call.
  const options = { token: new Token() };
  const env = { started: () => options.token.stop(), abort: () => expect.unreachable() };
  const { exports, memory } = await instantiateStoppable(bytes, { env }, options);
  const expectStop = (call) => {
    expect(call).toThrow('Stopped');
    options.token = new Token();
  };
  return { exports, memory, expectStop };
}

describe.each(Object.entries(BUILDS))('%s', (_, { skip, build }) => {
  test.skipIf(skip)('stops in loops and recursion, keeping its state and its stack pointer', async () => {
    const { exports, memory, expectStop } = await stoppable(await build());
    const top = exports.stackAddress();
    for (const call of [exports.spin, () => exports.recurse(50)]) {
      const before = exports.count();
      expectStop(call);
      expect(exports.count()).toBeGreaterThan(before);
      expect(exports.stackAddress()).toBe(top);
    }
    expect(exports.sum(100_000n)).toBe(5_000_050_000n);
    expect(memory.buffer.byteLength).toBeGreaterThan(0);
  });
});

test('is paused, resumed and stopped from another thread', async () => {
  const module = await compileStoppable(
    assemble(`(module (import "env" "memory" (memory 1 1 shared))
      (func (export "spin") (loop (drop (i64.atomic.rmw.add (i32.const 0) (i64.const 1))) (br 0))))`),
  );
  const memory = new WebAssembly.Memory(module.importedMemory);
  const steps = () => Atomics.load(new BigInt64Array(memory.buffer), 0);
  const service = await startService(defineModule(fixture('wasm-service.js')).load, [module, memory]);
  const call = service.call('spin', [], { graceMs: 60_000 });
  await expect.poll(steps, { timeout: 60_000 }).toBeGreaterThan(0n);
  call.pause();
  const paused = steps();
  await sleepAsync(50);
  expect(steps() - paused).toBeLessThanOrEqual(1024n);
  call.resume();
  await expect.poll(steps, { timeout: 60_000 }).toBeGreaterThan(paused + 1024n);
  call.stop();
  expect((await errorOf(call)).name).toBe('StoppedError');
  await service.stop();
});

test.each([
  [
    'a loop inside an operand',
    '(drop (i32.add (i32.const 1) (loop (result i32) (br_if 0 (i32.const 1)) (i32.const 2))))',
  ],
  [
    'a loop of two results',
    '(loop (result i32 i64) (br_if 0 (i32.const 1)) (i32.const 1) (i64.const 2)) drop drop',
  ],
  ['a table of branches', '(block (loop (br_table 0 1 (i32.const 0))))'],
  ['a loop that catches everything', '(loop $again (try (do (loop (br 0))) (catch_all (br $again))))'],
  ['tail calls', '(return_call $forever)'],
  ['short loops entered for ever', '(loop (call $short) (br 0))'],
  ['indirect recursion', '(call $tree (i32.const 60))'],
])('stops in %s', async (_, body) => {
  const { exports, expectStop } = await stoppable(
    assemble(`(module (import "env" "started" (func $started))
      (table funcref (elem $tree))
      (func $forever (return_call $forever))
      (func $short (loop (br_if 0 (i32.const 0))))
      (func $tree (param i32) (if (local.get 0) (then
        (call_indirect (param i32) (i32.sub (local.get 0) (i32.const 1)) (i32.const 0))
        (call_indirect (param i32) (i32.sub (local.get 0) (i32.const 1)) (i32.const 0)))))
      (func (export "run") (call $started) ${body}))`),
  );
  expectStop(exports.run);
  expect(Object.keys(exports)).toEqual(['run']);
});

test("a module's own countdown is not taken for a stack pointer, and its hidden memory is reached", async () => {
  const { exports, memory, expectStop } = await stoppable(
    assemble(`(module (import "env" "started" (func $started))
      (memory $own 1) (data (i32.const 0) "A") (global $left (export "left") (mut i32) (i32.const 65536))
      (func (export "run") (call $started) (loop (global.set $left (i32.sub (global.get $left) (i32.const 16))) (br 0))))`),
  );
  expectStop(exports.run);
  expect(exports.left.value).toBeLessThan(65536);
  expect(new Uint8Array(memory.buffer)[0]).toBe(65);
});

test('an endless start function is stopped, a trap stays a trap, and junk is refused', async () => {
  const endless = await compileStoppable(assemble('(module (func $start (loop (br 0))) (start $start))'));
  await expect(instantiateStoppable(endless, {}, { token: new Token({ timeoutMs: 10 }) })).rejects.toThrow(
    /deadline/,
  );
  const { exports } = await instantiateStoppable(assemble('(module (func (export "trap") unreachable))'));
  expect(exports.trap).toThrow(WebAssembly.RuntimeError);
  await expect(compileStoppable(new Uint8Array(9))).rejects.toThrow(WebAssembly.CompileError);
});
