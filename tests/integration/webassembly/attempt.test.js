import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, test, vi } from 'vitest';
import { instrument, loadStoppable, StoppedError, Token } from '#out/workers/threads/index.js';
import { assemble } from '../../support/assemble-wasm.js';

const BYTES = assemble(`(module (import "env" "started" (func $started))
  (memory (export "memory") 1) (table $slots (export "table") 1 funcref)
  (global $hidden (mut i64) (i64.const 1)) (global $vector (mut v128) (v128.const i32x4 2 0 0 0))
  (func $trap (export "trap") unreachable) (elem declare func $trap)
  (func (export "state") (result i32 i64 i32 i32 i32)
    (i32.load (i32.const 0)) (global.get $hidden) (i32x4.extract_lane 0 (global.get $vector))
    (ref.is_null (table.get $slots (i32.const 0))) (memory.size))
  (func $change (export "change")
    (i32.store (i32.const 0) (i32.const 7)) (global.set $hidden (i64.const 8))
    (global.set $vector (v128.const i32x4 9 0 0 0)) (table.set $slots (i32.const 0) (ref.func $trap))
    (drop (memory.grow (i32.const 3))))
  (func (export "spoil") (call $change) (call $started) (loop (br 0)))
  (func (export "deaf") (call $change) (call $started) (loop $again (try (do (loop (br 0))) (catch_all (br $again))))))`);
const [FRESH, CHANGED] = [
  [0, 1n, 2, 1, 1],
  [7, 8n, 9, 0, 4],
];

const response = () => new Response(BYTES, { headers: { 'Content-Type': 'application/wasm' } });
const WAYS = {
  bytes: async (imports) => (await WebAssembly.instantiate(BYTES, imports)).instance,
  'a Module': async (imports) => WebAssembly.instantiate(await WebAssembly.compile(BYTES), imports),
  streaming: async (imports) => (await WebAssembly.instantiateStreaming(response(), imports)).instance,
  'a streamed Module': async (imports) =>
    WebAssembly.instantiate(await WebAssembly.compileStreaming(response()), imports),
  constructors: (imports) => new WebAssembly.Instance(new WebAssembly.Module(BYTES), imports),
  'instrumented bytes': async (imports) =>
    (await WebAssembly.instantiate(instrument(BYTES), imports)).instance,
};

/** The stop comes from inside the module, so it always falls in the middle of a call. */
async function load(start = WAYS.bytes) {
  let token;
  const imports = { env: { started: () => token.stop() } };
  const { value, attempt } = await loadStoppable(() => start(imports));
  const tryIt = (run) => attempt(run, { token: (token = new Token()) });
  return { value, exports: value.exports, imports, attempt, tryIt };
}

test.each(Object.keys(WAYS))('a module started from %s is put back, and is a real instance', async (way) => {
  const before = { ...Object.getOwnPropertyDescriptors(WebAssembly) };
  const { value, exports, tryIt } = await load(WAYS[way]);
  expect(() => tryIt(exports.spoil)).toThrow(StoppedError);
  expect(exports.state()).toEqual(FRESH);
  tryIt(exports.change);
  expect(exports.state()).toEqual(CHANGED);

  expect(value).toBeInstanceOf(WebAssembly.Instance);
  expect(Object.keys(exports).sort().join()).toBe('change,deaf,memory,spoil,state,table,trap');
  expect(exports.table.get(0)).toBe(exports.trap);
  expect(Object.getOwnPropertyDescriptors(WebAssembly)).toEqual(before);
});

test('an async function is put back as a whole, with the attempts inside it', async () => {
  const { exports, attempt, tryIt } = await load();
  const stopped = tryIt(async () => {
    await attempt(async () => exports.change());
    exports.spoil();
  });
  expect(() => attempt(exports.state, { token: new Token() })).toThrow(/another token/);
  await expect(stopped).rejects.toThrow(StoppedError);
  expect(exports.state()).toEqual(FRESH);
});

test("the glue's finally runs to its end, and cannot undo the rollback", async () => {
  const { exports, tryIt } = await load();
  let hasCleanedUp = false;
  const glue = () => {
    try {
      exports.spoil();
    } finally {
      exports.change();
      new Int32Array(exports.memory.buffer)[0] = 5;
      hasCleanedUp = true;
    }
  };
  expect(() => tryIt(glue)).toThrow(StoppedError);
  expect([hasCleanedUp, exports.state()]).toEqual([true, FRESH]);
});

test('a stop is not lost to code that catches it, or that never answers', async () => {
  const { exports, tryIt } = await load();
  const swallow = () => expect(exports.spoil).toThrow(StoppedError);
  const retry = () => {
    for (swallow(); exports.state()[0] !== -1;);
  };
  for (const glue of [swallow, retry, exports.deaf, () => (swallow(), new Promise(() => {}))]) {
    await expect(async () => tryIt(glue)).rejects.toThrow(StoppedError);
    expect(exports.state()).toEqual(FRESH);
  }
});

test('memory that a stopped call has grown is used again', async () => {
  const { exports, tryIt } = await load();
  for (let stop = 0; stop < 30; stop++) expect(() => tryIt(exports.spoil)).toThrow(StoppedError);
  expect(exports.memory.buffer.byteLength).toBe(4 * 65536);
});

test('another failure puts nothing back, and a trap names its function', async () => {
  const { exports, tryIt } = await load();
  const trap = { name: 'RuntimeError', stack: expect.stringMatching(/at trap \(wasm/) };
  expect(() => tryIt(() => (exports.change(), exports.trap()))).toThrow(expect.objectContaining(trap));
  expect(exports.state()).toEqual(CHANGED);
});

test('an instance that the glue starts for one call stops too', async () => {
  const { value, imports, tryIt } = await load((imports) => WebAssembly.instantiate(BYTES, imports));
  const call = async () => (await WebAssembly.instantiate(value.module, imports)).exports.spoil();
  await expect(tryIt(call)).rejects.toThrow(StoppedError);
});

test('an object from a stopped attempt is never finalized, as its address is free again', async () => {
  const { exports, tryIt } = await load();
  const finalized = [];
  const registry = new FinalizationRegistry((name) => finalized.push(name));
  expect(() => tryIt(() => (registry.register({}, 'undone'), exports.spoil()))).toThrow(StoppedError);
  tryIt(() => registry.register({}, 'kept'));
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  await vi.waitUntil(() => (collect(), finalized.length > 0), { timeout: 60_000 });
  expect(finalized).toEqual(['kept']);
});

test("the module inside Node's fetch is left alone", async () => {
  const server = createServer((_, reply) => reply.end(BYTES)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const program = `import { loadStoppable } from 'stillstack/threads';
    await loadStoppable(() => fetch('http://127.0.0.1:${server.address().port}')).catch(console.log);`;
  // A process of its own, since fetch starts its module only once.
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program]);
  expect(stdout).toMatch(/load started no WebAssembly module/);
});

test('what could not be stopped is refused', async () => {
  const early = new WebAssembly.Module(BYTES);
  await expect(load((imports) => new WebAssembly.Instance(early, imports))).rejects.toThrow(
    /compiled before/,
  );
  await expect(loadStoppable(() => 1)).rejects.toThrow(/no WebAssembly module/);
});
