import { onTestFinished } from 'vitest';
import { defineModule, Pool, sharedArray } from '#out/workers/threads/index.js';

export const tasks = defineModule(new URL('./fixtures/tasks.js', import.meta.url));

export const words = (length = 1) => sharedArray(Int32Array, length);

export const range = (length) => Array.from({ length }, (_, index) => index);

/** A pool that is closed after the running test. Its grace is long, so that a slow machine terminates nothing. */
export function testPool(threads, options) {
  const pool = new Pool({ threads, graceMs: 60_000, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

/** A callback to give to a task, whose `called` resolves at its first call. */
export function signal() {
  let callback;
  const called = new Promise((resolve) => (callback = resolve));
  return Object.assign((value) => callback(value), { called });
}

export const errorOf = (task) =>
  task.then(
    (value) => Promise.reject(new Error(`Expected a failure, but got ${value}`)),
    (error) => error,
  );
