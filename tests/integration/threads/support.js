import { onTestFinished, test, vi } from 'vitest';
import { defineModule, Pool, sharedArray } from '#out/workers/threads/index.js';

export const tasks = defineModule(new URL('./fixtures/tasks.js', import.meta.url));

// Most of these tests run in Node, on an isolated page and on an ordinary one.
export const inNode = !('document' in globalThis);
export const hasSharedMemory = inNode || crossOriginIsolated;
export const testInNode = test.runIf(inNode);
export const testShared = test.runIf(hasSharedMemory);

export const words = (length = 1) =>
  hasSharedMemory ? sharedArray(Int32Array, length) : new Int32Array(length);

/** How browsers and Node refuse a value. */
export const UNCLONEABLE = /could not be cloned|unsupported type for structured data/;

/** Collects the library's warnings, until the running test ends. */
export function warnings() {
  const heard = [];
  const spy = inNode ? vi.spyOn(process, 'emitWarning') : vi.spyOn(console, 'warn');
  spy.mockImplementation((warning) => heard.push(warning));
  onTestFinished(() => spy.mockRestore());
  return heard;
}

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
