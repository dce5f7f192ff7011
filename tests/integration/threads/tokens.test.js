import { expect, test, vi } from 'vitest';
import {
  Broadcast,
  channel,
  fixedRate,
  Mutex,
  RwLock,
  sleepAsync,
  Token,
} from '#out/workers/threads/index.js';
import { errorOf, signal, tasks, testInNode, testPool, testShared, words } from './support.js';

testShared('a child follows its parent, and not the other way round', () => {
  const parent = new Token();
  const [child, other] = [parent.child().child(), parent.child()];
  child.check();
  other.stop();
  expect([parent.stopped, child.stopped, other.stopped]).toEqual([false, false, true]);
  parent.pause();
  child.resume();
  expect([child.paused, other.paused]).toEqual([true, false]);
  parent.stop();
  expect(() => child.check()).toThrow('Stopped');
});

test('a stop keeps the thread and what it holds', async () => {
  const pool = testPool(1);
  await pool.spawn(tasks.remember, ['kept']);
  const [controller, started] = [new AbortController(), signal()];
  const task = pool.spawn(tasks.count, [words(), started], { signal: controller.signal });
  await started.called;
  controller.abort();
  expect(await errorOf(task)).toMatchObject({ name: 'StoppedError', reason: 'stop' });
  expect(await pool.spawn(tasks.recall, [])).toBe('kept');
});

testInNode('a finished task lets go of its signal', async () => {
  const { signal } = new AbortController();
  await testPool(1).spawn(tasks.add, [1, 1], { signal });
  expect(process.getBuiltinModule('node:events').getEventListeners(signal, 'abort')).toEqual([]);
});

testShared('a paused task does at most the step that it was in, and goes on when resumed', async () => {
  const [counter, started] = [words(), signal()];
  const task = testPool(1).spawn(tasks.count, [counter, started]);
  await started.called;
  task.pause();
  const paused = Atomics.load(counter, 0);
  await sleepAsync(50);
  expect(Atomics.load(counter, 0) - paused).toBeLessThanOrEqual(1);
  task.resume();
  await expect.poll(() => Atomics.load(counter, 0), { timeout: 60_000 }).toBeGreaterThan(paused + 1);
  task.pause();
  task.stop();
  expect((await errorOf(task)).name).toBe('StoppedError');
});

test('a deadline stops a task that is busy, asleep or queued', async () => {
  const pool = testPool(1);
  await pool.spawn(tasks.add, [1, 1]);
  const options = { timeoutMs: 50 };
  expect((await errorOf(pool.spawn(tasks.count, [words()], options))).reason).toBe('deadline');
  expect((await errorOf(pool.spawn(tasks.waitForStop, [], options))).reason).toBe('deadline');
  pool.spawn(tasks.waitForStop, []);
  expect((await errorOf(pool.spawn(tasks.add, [1, 1], options))).reason).toBe('deadline');
});

testShared('a paused task that has not started leaves the thread to others', async () => {
  const [pool, token] = [testPool(1), new Token()];
  token.pause();
  const paused = pool.spawn(tasks.add, [1, 1], { token });
  expect(await pool.spawn(tasks.add, [2, 2])).toBe(4);
  token.resume();
  expect(await paused).toBe(2);
});

testShared('every blocking call wakes on a stop', async () => {
  const pool = testPool(1);
  const [mutex, rwLock, [full], [, empty]] = [new Mutex(), new RwLock(), channel(1), channel(1)];
  const guards = [mutex.lock(), rwLock.write.lock()];
  full.send(1);
  for (const call of [
    [mutex, 'lock', []],
    [mutex, 'tryLock', [{ timeoutMs: 1e9 }]],
    [rwLock.read, 'lock', []],
    [full, 'send', [2]],
    [full, 'sendAsync', [2]],
    [empty, 'receive', []],
    [empty, 'receiveAsync', []],
    [new Broadcast(), 'subscribe', []],
  ]) {
    const started = signal();
    const task = pool.spawn(tasks.block, [...call, started]);
    await started.called;
    await sleepAsync(5);
    task.stop();
    expect((await errorOf(task)).name).toBe('StoppedError');
  }
  for (const guard of guards) guard.unlock();
});

testShared('a fixed rate is never early, and does not make up for a pause', async () => {
  const token = new Token();
  const times = [];
  let resumedAt;
  const start = performance.now();
  for await (const tick of fixedRate(10, { token })) {
    times.push(performance.now() - start);
    if (tick === 10) {
      token.pause();
      setTimeout(() => (token.resume(), (resumedAt = performance.now() - start)), 100);
    }
    if (tick === 20) break;
  }
  times.forEach((time, tick) => expect(time).toBeGreaterThanOrEqual(10 * tick));
  expect(times[11]).toBeGreaterThanOrEqual(resumedAt);
  expect(times[20]).toBeGreaterThan(250);
});

test('a fixed rate makes up for a late tick without waiting again', async () => {
  const ticks = fixedRate(50)[Symbol.iterator]();
  ticks.next();
  await sleepAsync(200);
  const wait = vi.spyOn(Atomics, 'wait');
  expect([ticks.next().value, ticks.next().value, ticks.next().value]).toEqual([1, 2, 3]);
  expect(wait).not.toHaveBeenCalled();
  wait.mockRestore();
});
