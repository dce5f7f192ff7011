// Where a cross-origin isolated page differs from Node.
import { expect, onTestFinished, test } from 'vitest';
import { compileStoppable, instantiateStoppable } from '#out/workers/threads/index.js';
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

// Node 20 has no such memories.
test('a module that imports a 64-bit memory gets one, and stops', async () => {
  // (module (import "e" "m" (memory i64 1 2)) (func (export "f") (loop (drop (memory.grow (i64.const 1))) (br 0))))
  const text = atob('AGFzbQEAAAABBAFgAAACCQEBZQFtAgUBAgMCAQAHBQEBZgAACg8BDQADQEIBQAAaDAALAAs=');
  const module = await compileStoppable(Uint8Array.from(text, (letter) => letter.charCodeAt(0)));
  const [memory, options] = [new WebAssembly.Memory(module.importedMemory), {}];
  const { exports } = await instantiateStoppable(module, { e: { m: memory } }, options);
  options.token = new Token({ timeoutMs: 100 });
  expect(exports.f).toThrow(/deadline/);
});
