import { expect, test } from 'vitest';
import { CrashError, defineModule, move, spawn, TerminatedError } from '#out/workers/threads/index.js';
import {
  errorOf,
  hasSharedMemory,
  inNode,
  range,
  signal,
  tasks,
  testInNode,
  testPool,
  testShared,
  UNCLONEABLE,
  words,
} from './support.js';

test('runs synchronous and asynchronous exports, under their names', async () => {
  const pool = testPool(1);
  expect(await pool.spawn(tasks.add, [1, 2])).toBe(3);
  expect(await pool.spawn(tasks.addLater, [3, 4])).toBe(7);
  expect(await pool.spawn(tasks.whoAmI, [], { name: 'Ada' })).toMatchObject({ name: 'Ada' });
});

test('refuses closures, missing exports and what cannot be cloned, and goes on', async () => {
  const pool = testPool(1);
  expect(() => pool.spawn(() => 1, [])).toThrow(/not a closure/);
  expect(() => defineModule('./tasks.js')).toThrow(/new URL/);
  await expect(pool.spawn(tasks.absent, [])).rejects.toThrow(/no function "absent". It has: add/);
  await expect(pool.spawn(tasks.echo, [Symbol()])).rejects.toThrow(UNCLONEABLE);
  await expect(spawn(tasks.echo, [new WeakMap()])).rejects.toThrow(UNCLONEABLE);
  await expect(pool.spawn(tasks.returnFunction, [])).rejects.toThrow(UNCLONEABLE);
  expect(await pool.spawn(tasks.add, [1, 1])).toBe(2);
});

test('a throw keeps its name, stack, cause and fields', async () => {
  const error = await errorOf(spawn(tasks.fail, []));
  expect(error).toMatchObject({ name: 'OwnError', message: 'outer', code: 7 });
  expect(error.stack).toMatch(inNode ? /at fail .*tasks\.js/ : /fail.*tasks\.js/);
  expect(error.cause).toBeInstanceOf(RangeError);
  expect(error.cause.stack).toMatch(inNode ? /inner\n.*tasks\.js/ : /tasks\.js/);
});

test('a crash reaches its own caller, spares its sibling, and the thread is replaced', async () => {
  const pool = testPool(2);
  const started = signal();
  const sibling = pool.spawn(tasks.waitForStop, [started]);
  await started.called;
  await expect(pool.spawn(tasks.exit, [3])).rejects.toThrow(
    `thread of exit died: it exited with code ${inNode ? 3 : 0}`,
  );
  const crash = await errorOf(pool.spawn(tasks.throwLater, []));
  expect(crash).toBeInstanceOf(CrashError);
  expect(crash.cause.stack).toMatch(/tasks\.js/);
  expect(await pool.spawn(tasks.add, [1, 1])).toBe(2);
  expect(sibling.done).toBe(false);
});

test('a module that cannot be preloaded fails readiness and the tasks that waited', async () => {
  const pool = testPool(2, { preload: [defineModule(new URL('./absent.js', import.meta.url))] });
  const waiting = range(3).map(() => errorOf(pool.spawn(tasks.add, [1, 1])));
  await expect(pool.ready).rejects.toThrow(/absent\.js/);
  for (const error of await Promise.all(waiting)) expect(error.message).toMatch(/absent\.js/);
});

testInNode('a larger stack allows deeper recursion', async () => {
  const [small, large] = await Promise.all(
    [1, 16].map((stackSizeMb) => spawn(tasks.depth, [], { stackSizeMb })),
  );
  expect(large).toBeGreaterThan(4 * small);
});

testShared('a task that ignores its token is terminated, and shared memory survives', async () => {
  const pool = testPool(1, { graceMs: 20 });
  const [counter, started] = [words(), signal()];
  const task = pool.spawn(tasks.ignoreToken, [counter, started]);
  await started.called;
  task.stop();
  expect(await errorOf(task)).toBeInstanceOf(TerminatedError);
  expect([...(await pool.spawn(tasks.echo, [counter]))]).toEqual([1]);
});

test('data is copied when spawned, even if the task has to wait, or else moved or shared', async () => {
  const pool = testPool(1);
  const [copied, moved, shared] = [new Int32Array(2), new Int32Array(2), words(2)];
  const filling = [copied, move(moved), shared].map((array) => pool.spawn(tasks.fill, [array, 5]));
  const list = [1];
  const echoed = pool.spawn(tasks.echo, [list]);
  list.push(2);
  expect(moved.length).toBe(0);
  expect(await Promise.all([...filling, echoed])).toEqual([2, 2, 2, [1]]);
  expect([...copied, ...shared]).toEqual(hasSharedMemory ? [0, 0, 5, 5] : [0, 0, 0, 0]);
  expect([...(await pool.spawn(tasks.giveAway, []))]).toEqual([1, 2, 3]);
});

test('callbacks arrive in order before the result, and are released with their task', async () => {
  const pool = testPool(1);
  const heard = [];
  await pool.spawn(tasks.callBack, [2000, (index) => heard.push(index)]);
  expect(heard).toEqual(range(2000));
  await pool.spawn(tasks.remember, [() => {}]);
  await expect(pool.spawn(tasks.callRemembered, [])).rejects.toThrow(/released/);
});

test('a callback that throws stops its task and fails it', async () => {
  const refuse = () => JSON.parse('{');
  await expect(testPool(1).spawn(tasks.waitForStop, [refuse])).rejects.toThrow(SyntaxError);
});

test('a generator is stepped, and a stop is thrown at its yield', async () => {
  const pool = testPool(1);
  const heard = [];
  expect(await pool.spawn(tasks.steps, [3], { onYield: (step) => heard.push(step) })).toBe('all');
  expect(heard).toEqual([0, 1, 2]);

  const cleanedUp = signal();
  const endless = pool.spawn(tasks.steps, [Infinity, cleanedUp], { onYield: () => endless.stop() });
  expect((await errorOf(endless)).name).toBe('StoppedError');
  await cleanedUp.called;
  const search = pool.spawn(tasks.bestSoFar, [], { onYield: () => search.stop() });
  expect(await search).toBeGreaterThan(0);
});

const joiners = hasSharedMemory ? ['fibonacci', 'fibonacciAwaiting'] : ['fibonacciAwaiting'];
test.each(joiners)('%s joins inside tasks on one thread', async (name) => {
  expect(await testPool(1).spawn(tasks[name], [6])).toBe(8);
});

testShared("a child's result, throw or crash arrives at a blocking join", async () => {
  const pool = testPool(1);
  expect(await pool.spawn(tasks.joinOwnThread, ['addLater', [1, 2]])).toBe(3);
  expect(await pool.spawn(tasks.catchFromChild, ['fail', []])).toBe('OwnError');
  expect(await pool.spawn(tasks.catchFromChild, ['exit', [1]])).toBe('CrashError');
  expect(() => pool.spawn(tasks.add, [1, 1]).join()).toThrow(/await instead/);
});

testShared.each(['return', 'die'])('a task ends after its children, should it %s', async (how) => {
  const ended = words();
  await Promise.allSettled([spawn(tasks.leaveChild, [ended, how])]);
  expect(ended[0]).toBe(1);
});

test('runs a task once on every thread', async () => {
  const answers = await testPool(3).onEveryThread(tasks.whoAmI, []);
  expect(new Set(answers.map(({ threadId }) => threadId)).size).toBe(3);
});

test('closing stops running and queued tasks, and refuses new ones', async () => {
  const pool = testPool(1);
  const started = signal();
  const both = [pool.spawn(tasks.waitForStop, [started]), pool.spawn(tasks.add, [1, 1])];
  await started.called;
  await pool.close();
  for (const task of both) expect((await errorOf(task)).name).toBe('StoppedError');
  expect((await errorOf(pool.spawn(tasks.add, [1, 1]))).name).toBe('ClosedError');
});
