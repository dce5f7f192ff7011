import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  DeadlockError,
  lockAll,
  Mutex,
  PoisonedError,
  RwLock,
  SharedStore,
} from '#out/workers/threads/index.js';
import { errorOf, range, signal, tasks, testPool, words } from './support.js';

test('locks and the store lose no update', async () => {
  const pool = testPool(3);
  for (const lock of [new Mutex(), new RwLock().write]) {
    const counter = words();
    const working = pool.onEveryThread(tasks.increment, [lock, counter, 5000]);
    await Promise.all([working, ...range(100).map(() => lock.withLockAsync(() => counter[0]++))]);
    expect(counter[0]).toBe(15_100);
  }
  const store = new SharedStore({ bytes: 2000 });
  await pool.onEveryThread(tasks.updateStore, [store, 1000]);
  expect([...store.snapshot().values()]).toEqual(range(10).fill(300));
});

test('locks named in opposite orders do not deadlock', async () => {
  const [pool, a, b, counter] = [testPool(2), new Mutex(), new Mutex(), words()];
  const take = (...locks) => pool.spawn(tasks.incrementUnderAll, [locks, counter, 5000]);
  await Promise.all([take(a, b), take(b, a)]);
  expect(counter[0]).toBe(10_000);
});

test('trying gives up, at once or after a time', async () => {
  const [mutex, held] = [new Mutex(), signal()];
  const holder = testPool(1).spawn(tasks.hold, [mutex, held]);
  await held.called;
  expect([mutex.tryLock(), mutex.tryLock({ timeoutMs: 10 })]).toEqual([undefined, undefined]);
  holder.stop();
  mutex.tryLock({ timeoutMs: 60_000 })[Symbol.dispose]();
  expect(mutex.poisoned).toBe(false);
});

test('locking again is reported, and leaves the lock held', () => {
  const [mutex, rwLock] = [new Mutex(), new RwLock()];
  const guard = mutex.lock();
  expect(() => mutex.lock()).toThrow(DeadlockError);
  expect(() => mutex.tryLock()).toThrow(DeadlockError);
  guard.unlock();
  expect(() => lockAll([mutex, mutex])).toThrow(DeadlockError);
  expect(() => rwLock.read.withLock(() => rwLock.write.lock())).toThrow(DeadlockError);
  expect(mutex.withLock(() => rwLock.write.withLock(() => 'free'))).toBe('free');
});

test.each(['throw', 'die'])('a holder that should %s poisons the lock until it is recovered', async (how) => {
  const mutex = new Mutex();
  await errorOf(testPool(1).spawn(tasks.hold, [mutex, undefined, how]));
  expect(() => mutex.lock()).toThrow(PoisonedError);
  expect(() => mutex.recover(() => JSON.parse('{'))).toThrow(SyntaxError);
  expect(mutex.poisoned).toBe(true);
  mutex.recover();
  expect(() => mutex.withLock(() => JSON.parse('{'))).toThrow(SyntaxError);
  expect(mutex.poisoned).toBe(true);
});

test('readers share, keep a writer out, and poison nothing by dying', async () => {
  const [pool, { read, write }, held] = [testPool(1), new RwLock(), signal()];
  const reader = pool.spawn(tasks.hold, [read, held]);
  await held.called;
  expect(write.tryLock({ timeoutMs: 5 })).toBeUndefined();
  read.tryLock().unlock();
  reader.stop();
  await errorOf(pool.spawn(tasks.hold, [read, undefined, 'die']));
  expect(write.withLock(() => 'written')).toBe('written');
});

test('a store behaves as a map does, through many compactions', () => {
  const step = fc.tuple(fc.string({ unit: 'binary', maxLength: 1 }), fc.option(fc.array(fc.integer())));
  const agrees = (steps) => {
    const [store, map] = [new SharedStore({ bytes: 4000 }), new Map()];
    for (const [key, value] of range(20).flatMap(() => steps)) {
      expect([store.has(key), store.get(key)]).toEqual([map.has(key), map.get(key)]);
      if (value) for (const each of [store, map]) each.set(key, value);
      else expect(store.delete(key)).toBe(map.delete(key));
    }
    expect(store.snapshot()).toEqual(map);
  };
  fc.assert(fc.property(fc.array(step, { minLength: 5 }), agrees), { seed: 1, numRuns: 20 });
});

test('a store that is full, or whose update throws, is unchanged', () => {
  const store = new SharedStore({ bytes: 100 });
  store.set('key', 'kept');
  expect(() => store.set('key', 'x'.repeat(100))).toThrow(/no room/);
  expect(() => store.update('key', () => store.get('key'))).toThrow(DeadlockError);
  expect(store.get('key')).toBe('kept');
});
