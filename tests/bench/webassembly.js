// What stoppable WebAssembly costs: polling, rewriting and `attempt`. Needs clang and lld.
//   node tests/bench/webassembly.js [polling] [rewriting] [attempts]
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { availableParallelism, cpus } from 'node:os';
import { instantiateStoppable, instrument, isStopped, loadStoppable, Token } from 'stillstack/threads';
import { median } from '#out/workers/align/statistics.js';
import { assemble } from '../support/assemble-wasm.js';
import { compileC } from '../support/compile-wasm.js';

const require = createRequire(import.meta.url);
const show = (name, text) => console.log(`${name.padEnd(28)}${text}`);

function timed(run) {
  const start = performance.now();
  run();
  return performance.now() - start;
}

const medianOf = (rounds, measure) => median(Array.from({ length: rounds }, measure));

/** The two take turns, so that a change in the machine's load falls on both. */
function showOverhead(name, plain, stoppable) {
  for (let round = 0; round < 5; round++) assert.deepEqual(stoppable(), plain());
  const pairs = Array.from({ length: 21 }, () => [timed(plain), timed(stoppable)]);
  const overhead = median(pairs.map(([without, withChecks]) => withChecks / without - 1));
  show(name, `${(100 * overhead).toFixed(0)}% over ${median(pairs.map(([ms]) => ms)).toFixed(0)} ms`);
}

/** Each starts a fresh copy of a package, and gives some work for it. */
const WORKLOADS = {
  async 'sql.js, join and sort'() {
    delete require.cache[require.resolve('sql.js')];
    const database = new (await require('sql.js')()).Database();
    database.run(`CREATE TABLE t AS WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 40000)
      SELECT n, n * 7919 % 1000 AS k, 'row ' || n AS text FROM c`);
    return () =>
      database.exec('SELECT a.k, max(b.text) FROM t a JOIN t b ON b.n = a.k GROUP BY 1 ORDER BY 2');
  },
  async 'QuickJS, objects and text'() {
    const context = (await require('quickjs-emscripten').newQuickJSWASMModule()).newContext();
    const code = `Array.from({ length: 20000 }, (_, n) => ({ n, text: String(n * 7919 % 1000) }))
      .sort((a, b) => a.text < b.text ? -1 : 1).reduce((sum, { n }, at) => (sum + n * at) % 1e9, 0)`;
    return () => context.unwrapResult(context.evalCode(code)).consume(context.dump);
  },
  async 'photon, blur and sharpen'(copy) {
    const photon = await import(`${import.meta.resolve('@silvia-odwyer/photon/photon_rs.js')}?${copy}`);
    const pixels = Uint8Array.from({ length: 500 * 500 * 4 }, (_, at) => at % 251);
    return () => {
      const image = new photon.PhotonImage(pixels, 500, 500);
      photon.gaussian_blur(image, 5);
      photon.sharpen(image);
      const [first] = image.get_raw_pixels();
      image.free();
      return first;
    };
  },
  async 'pyodide, a dictionary'() {
    const pyodide = await (await import('pyodide')).loadPyodide();
    return () =>
      pyodide.runPython('sum(len(k) * v for k, v in {str(n): n % 7 for n in range(100000)}.items())');
  },
};

async function polling() {
  const token = new Token();
  const bytes = compileC(new URL('./webassembly/kernels.c', import.meta.url));
  const plain = (await WebAssembly.instantiate(bytes)).instance.exports;
  const { exports } = await instantiateStoppable(bytes, {}, { token });
  const SIZES = { multiplyMatrices: 2, diffuseHeat: 300, mandelbrot: 400, emptyLoop: 5e7, fibonacci: 33 };
  for (const [name, size] of Object.entries(SIZES)) {
    showOverhead(
      name,
      () => plain[name](size),
      () => exports[name](size),
    );
  }

  register('../integration/webassembly/fixtures/import-wasm.js', import.meta.url);
  for (const [name, start] of Object.entries(WORKLOADS)) {
    const work = await start('plain');
    const { value: sameWork, attempt } = await loadStoppable(() => start('stoppable'));
    // One attempt around all rounds, so that its copy is not counted as polling.
    attempt(() => showOverhead(name, work, sameWork), { token });
  }
}

function rewriting() {
  for (const path of [
    'sql.js/dist/sql-wasm.wasm',
    '@silvia-odwyer/photon/photon_rs_bg.wasm',
    'pyodide/pyodide.asm.wasm',
  ]) {
    const bytes = readFileSync(require.resolve(path));
    const [first, growth] = [timed(() => instrument(bytes)), instrument(bytes).length / bytes.length - 1];
    const size = `${(bytes.length / 1e6).toFixed(1)} MB`;
    show(
      path.split('/').at(-1),
      `${size} rewritten in ${first.toFixed(0)} ms, ${(100 * growth).toFixed(0)}% larger`,
    );
  }
}

async function attempts() {
  const PAGES_IN_100_MB = 1526;
  const bytes = assemble(
    `(module (memory (export "memory") ${PAGES_IN_100_MB}) (func (export "spin") (loop (br 0))))`,
  );
  const { value, attempt } = await loadStoppable(() => WebAssembly.instantiate(bytes));
  const { memory, spin } = value.instance.exports;
  new Uint8Array(memory.buffer).fill(1);
  const finished = () => timed(() => attempt(() => {}));
  const stopped = () => {
    const token = new Token();
    return timed(() => assert.throws(() => attempt(() => (token.stop(), spin()), { token }), isStopped));
  };
  show('attempt on 100 MB, first', `${finished().toFixed(1)} ms`);
  show('attempt on 100 MB', `${medianOf(21, finished).toFixed(1)} ms`);
  show('the same, stopped', `${medianOf(21, stopped).toFixed(1)} ms`);
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}.`);
const asked = process.argv.slice(2);
for (const part of [rewriting, attempts, polling])
  if (asked.length === 0 || asked.includes(part.name)) await part();
