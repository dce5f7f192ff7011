// A page that is not cross-origin isolated, and so has no shared memory.
import { expect, test } from 'vitest';
import * as threads from '#out/workers/threads/index.js';
import { errorOf, signal, tasks, testPool, words } from './support.js';

const own = threads.defineModule(new URL('./fixtures/caller-tasks.js', import.meta.url));
const NEEDS = /needs shared memory.*Cross-Origin-Opener-Policy/;

test('what needs shared memory says so', async () => {
  expect(globalThis.SharedArrayBuffer).toBeUndefined();
  const pool = testPool(2);
  for (const use of [
    () => threads.sharedArray(Int32Array, 1),
    () => threads.channel(1),
    () => new threads.Mutex(),
    () => new threads.RwLock(),
    () => new threads.SharedStore(),
    () => new threads.Broadcast().subscribe(),
    () => new threads.Token().pause(),
    () => pool.for(tasks.visit, 1, [words()]),
    () => pool.map(tasks.scale, words(), [1]),
  ]) {
    expect(use).toThrow(NEEDS);
  }
  await expect(pool.spawn(tasks.echo, [new threads.Token()])).rejects.toThrow(NEEDS);
  await expect(pool.spawn(own.sleep, [1000])).rejects.toThrow(NEEDS);
  await expect(pool.spawn(own.joinChild, ['add', [1, 1]])).rejects.toThrow(NEEDS);
});

test("a stop reaches only its own task, and a parent token's reaches all", async () => {
  const [pool, token] = [testPool(2), new threads.Token()];
  const signals = [signal(), signal()];
  const [first, second] = signals.map((started) => pool.spawn(tasks.waitForStop, [started], { token }));
  await Promise.all(signals.map(({ called }) => called));
  first.stop();
  expect((await errorOf(first)).name).toBe('StoppedError');
  await pool.spawn(own.nap, [100]);
  expect(second.done).toBe(false);
  token.stop();
  expect((await errorOf(second)).name).toBe('StoppedError');
});

test('a failure in a scope stops its busy sibling', async () => {
  let sibling;
  const body = ({ spawn }) => void (sibling = spawn(tasks.waitForStop, [() => spawn(tasks.fail, [])]));
  await expect(threads.scope(body, { pool: testPool(2) })).rejects.toThrow('outer');
  expect((await errorOf(sibling)).name).toBe('StoppedError');
});

test('a broadcast reaches a listener', async () => {
  const [broadcast, heard] = [new threads.Broadcast(), []];
  const listening = broadcast.listen((event) => heard.push(event));
  await testPool(1).spawn(tasks.emitAll, [broadcast, [1, 2]]);
  listening.close();
  expect(heard).toEqual([1, 2]);
});
