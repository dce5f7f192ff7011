// What can be seen only from outside a process.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { compileAssemblyScript } from '../../support/compile-wasm.js';
import { temporaryFolder } from '../../support/folders.js';

const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
const FIXTURES = 'tests/integration/threads/fixtures';

async function node(...args) {
  const { stdout } = await promisify(execFile)(process.execPath, args.map(String), {
    cwd: ROOT,
    timeout: 100_000,
  });
  return stdout.trim();
}

const evaluate = (code) =>
  node(
    '--input-type=module',
    '-e',
    `import * as threads from 'stillstack/threads';
     const tasks = threads.defineModule(${JSON.stringify(join(ROOT, FIXTURES, 'tasks.js'))});
     ${code}`,
  );

test.each([1, 2, 3])(
  'nothing is lost or left behind under random stops, pauses and deaths (seed %i)',
  async (seed) => {
    const { endings, deposits, changes } = JSON.parse(await node(`${FIXTURES}/stress.js`, seed, 60));
    expect(endings).toMatchObject({ StoppedError: expect.any(Number), TerminatedError: expect.any(Number) });
    expect(Math.min(deposits, changes)).toBeGreaterThan(0);
  },
);

test('idle pools and detached tasks let the process end, and a queued task does not', async () => {
  const printed = await evaluate(`
    const pool = new threads.Pool({ threads: 1 });
    threads.spawn(tasks.waitForStop, []).detach();
    pool.spawn(tasks.waitForStop, [], { timeoutMs: 500 }).detach();
    console.log(await pool.spawn(tasks.add, [1, 2]));`);
  expect(printed).toBe('3');
});

test("a pool keeps no hold on a finished task's arguments", async () => {
  const printed = await evaluate(`
    const pool = new threads.Pool({ threads: 2, preload: [tasks] });
    await pool.ready;
    await pool.spawn(tasks.watchInLoop, [threads.sharedArray(Int32Array, 2)]);
    console.log(String(await pool.onEveryThread(tasks.isWatchedGone, [])));`);
  expect(printed).toBe('true,true');
});

test('types follow the module, for a project with no types of Node', async () => {
  const options = '--ignoreConfig --noEmit --strict --module nodenext --target es2022'.split(' ');
  expect(
    await node('node_modules/typescript/bin/tsc', ...options, `${FIXTURES}/types.ts`).catch(
      (error) => error.stdout,
    ),
  ).toBe('');
});

test('example: parallel sum', async () => {
  expect(Number(await node('examples/parallel-sum/main.js'))).toBeCloseTo(Math.PI, 10);
});

test('example: character frequencies', async () => {
  const files = ['aaé😀', 'a😀😀😀'].map((text) => {
    const path = join(temporaryFolder(), 'text.txt');
    writeFileSync(path, text);
    return path;
  });
  const main = 'examples/character-frequencies/main.js';
  expect(await node(main, ...files)).toBe('"😀" 4\n"a" 3\n"é" 1');
  await expect(node(main, ...files, 'absent.txt')).rejects.toThrow(/ENOENT.*absent\.txt/);
});

test('example: simulation', async () => {
  expect(await node('examples/simulation/main.js')).toMatch(
    /^0.0 s: 2.00 m\n.*\n0.4 s: 1.20 m\nPausing\n0.6 s.*Stopped$/s,
  );
});

test('example: producer and consumers', async () => {
  expect(await node('examples/producer-consumers/main.js')).toBe('1229 primes');
});

test('example: optimiser', async () => {
  const wasm = join(temporaryFolder(), 'tour.wasm');
  writeFileSync(wasm, await compileAssemblyScript(join(ROOT, 'examples/optimiser/tour.ts'), {}));
  const lengths = (await node('examples/optimiser/main.js', wasm)).match(/[\d.]+$/gm).map(Number);
  expect(lengths).toEqual(lengths.toSorted((a, b) => b - a));
  expect(lengths[3]).toBeLessThan(lengths[0]);
});
