import { expect, test } from 'vitest';
import { sharedArray, sleepAsync } from '#out/workers/threads/index.js';
import { errorOf, range, signal, tasks, testPool, words } from './support.js';

test.each([1, 3])('for, map and reduce are right for any length, on %i threads', async (threads) => {
  const pool = testPool(threads);
  for (const length of [0, 1, 2, 7, 1025, 5003]) {
    const visits = words(length);
    await pool.for(tasks.visit, length, [visits]);
    expect([...visits]).toEqual(range(length).fill(1));
    const input = sharedArray(Float32Array, range(length));
    expect(Array.from(await pool.map(tasks.scale, input, [2]))).toEqual(
      range(length).map((index) => 3 * index),
    );
    expect(await pool.reduce(tasks.add, input, 10)).toBe(range(length).reduce((a, b) => a + b, 10));
    expect(await pool.reduce(tasks.last, input, -1)).toBe(length - 1);
  }
});

test('a sum is rounded the same way on any number of threads', async () => {
  const input = Float64Array.from(range(20_000), (index) => Math.tan(index));
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => testPool(threads).reduce(tasks.add, input, 0)),
  );
  expect(three).toBe(one);
});

test('map writes into a given shared array, and refuses what it would get wrong', async () => {
  const pool = testPool(2);
  const [input, into] = [new Uint8Array([1, 2]), words(2)];
  await pool.map(tasks.scale, input, [10], { into });
  expect([...into]).toEqual([10, 21]);
  await expect(pool.map(tasks.scale, input, [1], { into: new Int32Array(2) })).rejects.toThrow(
    /shared array/,
  );
  await expect(pool.map(tasks.addLater, input, [])).rejects.toThrow(/must return a number/);
  await expect(pool.map(tasks.scale, ['a'], [1])).rejects.toThrow(/typed array/);
  await expect(pool.for(tasks.addLater, 2, [])).rejects.toThrow(/must be synchronous/);
});

test('idle threads take part, and busy ones are not waited for', async () => {
  const pool = testPool(2);
  const ids = words(2);
  await pool.for(tasks.meet, 2, [ids]);
  expect(ids[0]).not.toBe(ids[1]);

  const [started, visits] = [signal(), words(50)];
  await pool.spawn(tasks.loopOften, [200, visits]);
  pool.spawn(tasks.waitForStop, [started]);
  await started.called;
  await pool.spawn(tasks.loopOften, [200, visits]);
  expect([...visits]).toEqual(range(50).fill(400));
});

test('a long loop makes way for a task, and can be paused and stopped', async () => {
  const [pool, counter] = [testPool(2), words()];
  const loop = pool.for(tasks.slowVisit, 1e9, [counter]);
  await expect.poll(() => counter[0], { timeout: 60_000 }).toBeGreaterThan(20);
  expect(await pool.spawn(tasks.add, [1, 1])).toBe(2);
  loop.pause();
  const paused = Atomics.load(counter, 0);
  await sleepAsync(30);
  expect(Atomics.load(counter, 0) - paused).toBeLessThanOrEqual(2);
  loop.stop();
  expect((await errorOf(loop)).name).toBe('StoppedError');
});

test.each([
  ['fail', 'OwnError'],
  ['exit', 'CrashError'],
])("a helper's %s reaches the caller", async (how, name) => {
  const pool = testPool(2, { preload: [tasks] });
  await pool.ready;
  expect((await errorOf(pool.spawn(tasks.loopWithHelper, [words(2), how]))).name).toBe(name);
});

test('a helper that ignores the token is terminated with its caller', async () => {
  const [pool, ids] = [testPool(2, { preload: [tasks], graceMs: 20 }), words(2)];
  await pool.ready;
  const task = pool.spawn(tasks.loopWithHelper, [ids, 'ignoreToken']);
  await expect.poll(() => ids[0] * ids[1], { timeout: 60_000 }).not.toBe(0);
  await sleepAsync(20);
  task.stop();
  expect((await errorOf(task)).name).toMatch(/Terminated|Stopped/);
  expect(await pool.onEveryThread(tasks.add, [1, 1])).toEqual([2, 2]);
});
