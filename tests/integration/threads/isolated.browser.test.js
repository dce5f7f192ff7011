// Where a cross-origin isolated page differs from Node.
import { expect, onTestFinished, test } from 'vitest';
import { defineModule, Mutex, sleepAsync, spawn, Token } from '#out/workers/threads/index.js';
import { errorOf, signal, tasks, testPool, warnings, words } from './support.js';

const own = defineModule(new URL('./fixtures/caller-tasks.js', import.meta.url));

test('a blocking join says that it cannot bring shared memory', async () => {
  await expect(testPool(1).spawn(own.joinChild, ['echo', [words()]])).rejects.toThrow(/plain data.*Await it/);
});

test('a thread counts as terminated only once it has stopped writing', async () => {
  const [counter, started] = [words(), signal()];
  const task = spawn(own.writeForEver, [counter, started], { graceMs: 0 });
  await started.called;
  task.stop();
  expect((await errorOf(task)).name).toBe('TerminatedError');
  const last = Atomics.load(counter, 0);
  await sleepAsync(50);
  expect(Atomics.load(counter, 0)).toBe(last);
});

test('the page waits without Atomics.waitAsync', async () => {
  const { waitAsync } = Atomics;
  Atomics.waitAsync = undefined;
  onTestFinished(() => void (Atomics.waitAsync = waitAsync));
  const [mutex, held] = [new Mutex(), signal()];
  const holder = testPool(1).spawn(tasks.hold, [mutex, held]);
  await held.called;
  const waiting = mutex.withLockAsync(() => 'taken');
  holder.stop();
  expect(await waiting).toBe('taken');
  await expect(sleepAsync(Infinity, { token: new Token({ timeoutMs: 5 }) })).rejects.toThrow(/deadline/);
});

test('a limit that a browser cannot set gets a warning', async () => {
  const heard = warnings();
  expect(await spawn(tasks.add, [1, 1], { maxHeapMb: 64 })).toBe(2);
  expect(heard.map(({ message }) => message)).toEqual([expect.stringMatching(/cannot set.*maxHeapMb/)]);
});
