// What passes between a task and its caller: signals, answers, ports, limits and warnings.
import { expect, onTestFinished, test } from 'vitest';
import * as threads from '#out/workers/threads/index.js';
import {
  errorOf,
  hasSharedMemory,
  range,
  signal,
  tasks,
  testInNode,
  testPool,
  testShared,
} from './support.js';
import { UNCLONEABLE, warnings, words } from './support.js';

const { answering, defineModule, move, scope, spawn, startService, Token } = threads;
const own = defineModule(new URL('./fixtures/caller-tasks.js', import.meta.url));

test("a token's signal aborts with it or its parent, and keeps the first reason", () => {
  const controller = new AbortController();
  const child = new Token({ signal: controller.signal }).child();
  const { signal } = child;
  expect([signal.aborted, child.signal === signal]).toEqual([false, true]);
  const reason = new Error('Changed my mind');
  controller.abort(reason);
  child.stop();
  expect(signal.reason).toBeInstanceOf(threads.StoppedError);
  expect(signal.reason.cause).toBe(reason);
  expect(child.child().signal.aborted).toBe(true);
});

test("a waiting task hears of a stop through its signal, and both sides have the abort's reason", async () => {
  const pool = testPool(1);
  await pool.spawn(tasks.remember, ['kept']);
  for (const reason of ['a word', { code: 7 }, new RangeError('Too far')]) {
    const [controller, heard] = [new AbortController(), signal()];
    const task = pool.spawn(own.waitForSignal, [() => controller.abort(reason), heard], {
      signal: controller.signal,
    });
    expect((await errorOf(task)).cause).toBe(reason);
    expect(await heard.called).toEqual({ name: 'StoppedError', reason: 'stop', cause: reason });
  }
  expect((await errorOf(pool.spawn(own.waitForSignal, [], { runTimeoutMs: 20 }))).reason).toBe('deadline');
  expect(await pool.spawn(tasks.recall, [])).toBe('kept');
});

test('a busy task has the reason too if memory is shared, and any reason stops it', async () => {
  const pool = testPool(1);
  const stopWith = (reason) => {
    const controller = new AbortController();
    return pool.spawn(own.reasonWhenBusy, [() => controller.abort(reason)], { signal: controller.signal });
  };
  expect((await stopWith('why')).cause).toBe(hasSharedMemory ? 'why' : undefined);
  expect(await stopWith('long'.repeat(10_000))).toEqual({ name: 'StoppedError', reason: 'stop' });
  expect((await stopWith(() => {})).name).toBe('StoppedError');
});

testInNode("a pending fetch or one of Node's timers stops, and the thread lives", async () => {
  const pool = testPool(1);
  await pool.spawn(tasks.remember, ['kept']);
  const server = process.getBuiltinModule('node:http').createServer(() => download.stop());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const download = pool.spawn(own.download, [`http://127.0.0.1:${server.address().port}`]);
  expect((await errorOf(download)).name).toBe('StoppedError');
  const timer = pool.spawn(own.waitOnNodeTimer, [() => timer.stop()]);
  expect((await errorOf(timer)).name).toBe('StoppedError');
  expect(await pool.spawn(tasks.recall, [])).toBe('kept');
});

test('a port is moved to a task that has to wait, and another is moved back', async () => {
  const [pool, { port1, port2 }] = [testPool(1), new MessageChannel()];
  const nextOn = (port) =>
    new Promise((resolve) => (port.onmessage = ({ data }) => (port.close(), resolve(data))));
  pool.spawn(tasks.add, [1, 1]);
  const task = pool.spawn(own.replyOnPort, [move(port2)]);
  port1.postMessage(21);
  expect(await nextOn(port1)).toBe(42);
  expect(await nextOn(await task)).toBe('from the task');
  expect(() => move({})).toThrow(/can be moved/);
});

test("a task awaits its caller's answers, each with its own value or error", async () => {
  const answers = {
    plain: () => 1,
    later: () => threads.sleepAsync(5).then(() => 2),
    thrown: () => JSON.parse('{'),
    rejected: () => Promise.reject(new RangeError('No')),
    uncloneable: async () => Symbol(),
  };
  const ask = answering((name) => answers[name]());
  expect(await testPool(1).spawn(own.askEach, [ask, Object.keys(answers)])).toEqual([
    1,
    2,
    expect.stringMatching(/^SyntaxError/),
    'RangeError: No',
    expect.stringMatching(UNCLONEABLE),
  ]);
});

test('a stop ends the wait for an answer, and a late answer does no harm', async () => {
  const [pool, answer] = [testPool(1), signal()];
  const task = pool.spawn(own.askOnce, [answering(() => (task.stop(), answer.called))]);
  expect((await errorOf(task)).name).toBe('StoppedError');
  answer('late');
  expect(await pool.spawn(own.askOnce, [answering(() => 'next')])).toBe('next');
});

testShared('a caller that is blocked in a join still answers', async () => {
  expect(await testPool(1).spawn(own.answerWhileJoining, [])).toEqual([2, 3]);
});

test('a run timeout leaves out the time in the queue, and ends a task that ignores it', async () => {
  const pool = testPool(1);
  await pool.spawn(tasks.add, [1, 1]);
  pool.spawn(own.nap, [1200]);
  const [sinceSpawn, sinceStart] = [{ timeoutMs: 1000 }, { runTimeoutMs: 1000 }].map((limit) =>
    pool.spawn(tasks.add, [1, 1], limit).catch((error) => error.reason),
  );
  expect([await sinceSpawn, await sinceStart]).toEqual(['deadline', 2]);
  const busy = pool.spawn(tasks.count, [words()], { runTimeoutMs: 20 });
  expect(await errorOf(busy)).toMatchObject({ name: 'StoppedError', reason: 'deadline' });
  const deaf = pool.spawn(tasks.ignoreToken, [words()], { runTimeoutMs: 500, graceMs: 0 });
  expect(await errorOf(deaf)).toMatchObject({ name: 'TerminatedError', reason: 'deadline' });
  expect(() => pool.spawn(tasks.add, [1, 1], { runTimeoutMs: -1 })).toThrow(RangeError);
});

testInNode('a thread that outgrows its heap fails its task, and is replaced', async () => {
  const pool = testPool(1, { maxHeapMb: 32 });
  const error = await errorOf(pool.spawn(own.fillHeap, []));
  expect(error).toMatchObject({ name: 'CrashError', message: expect.stringMatching(/memory limit/) });
  expect(await pool.spawn(tasks.add, [1, 1])).toBe(2);
});

test('an unknown option is named once, and known ones never', async () => {
  const heard = warnings();
  const pool = testPool(1, { maxThreads: 4 });
  const limits = { timeoutMs: 1e6, graceMs: 1e6, name: 'known', token: new Token() };
  for (const _ of range(2)) await pool.spawn(tasks.add, [1, 1], { ...limits, timeout: 5 });
  await scope((open) => open.spawn(tasks.add, [1, 1], { runTimeoutMs: 1e6 }), { pool, timeoutMs: 1e6 });
  const service = await startService(tasks.makeCounter, [0], limits);
  await service.call('add', [1], { ...limits, transfer: [] });
  await service.stop();
  await threads.sleepAsync(0, { signal: AbortSignal.abort() });
  expect(heard.map(({ message }) => /^(.*) has no option "(\w+)"/.exec(message).slice(1))).toEqual([
    ['A pool', 'maxThreads'],
    ['pool.spawn', 'timeout'],
    ['service.call', 'transfer'],
    ['A call that waits', 'signal'],
  ]);
  expect(heard[1].message).toMatch(/It has: .*timeoutMs/);
});

test.each(['throw', 'reject'])(
  'a finished task that should %s is reported, and harms no other',
  async (how) => {
    const [pool, heard] = [testPool(1), warnings()];
    await pool.spawn(own.leaveThrow, [how]);
    expect(await pool.spawn(own.outliveThrow, [])).toBe('unharmed');
    await expect.poll(() => heard, { timeout: 60_000 }).toHaveLength(1);
    expect(heard[0].message).toMatch(/uncaught error.*late/);
    expect(heard[0].cause.stack).toMatch(/caller-tasks\.js/);
  },
);

test('a rejection that nobody hears fails the task that it came from', async () => {
  expect(await errorOf(spawn(own.rejectUnheard, []))).toMatchObject({
    name: 'CrashError',
    cause: { message: 'unheard' },
  });
});

testInNode("a task's own uncaught throw fails it on a thread that has run others", async () => {
  const pool = testPool(1);
  await pool.spawn(tasks.add, [1, 1]);
  expect((await errorOf(pool.spawn(tasks.throwLater, []))).name).toBe('CrashError');
});

test('a task stops its child, and its own stop reaches its child', async () => {
  const pool = testPool(2);
  expect(await pool.spawn(own.stopChild, [])).toBe('StoppedError');
  const parent = pool.spawn(own.awaitChild, [() => parent.stop()]);
  expect((await errorOf(parent)).name).toBe('StoppedError');
});

test('a service keeps its state through many stopped calls', async () => {
  const service = await startService(tasks.makeCounter, [0], { graceMs: 60_000 });
  onTestFinished(() => service.stop());
  for (const _ of range(10)) {
    const call = service.call('addForEver', [() => call.stop()]);
    expect((await errorOf(call)).name).toBe('StoppedError');
  }
  expect(await service.call('add', [0])).toBe(10);
});

test('a flood of callbacks is held back, so that few come after a stop', async () => {
  let calls = 0;
  const task = testPool(1).spawn(own.flood, [() => ++calls === 2000 && task.stop()]);
  expect((await errorOf(task)).name).toBe('StoppedError');
  expect(calls).toBeLessThan(50_000);
});

testShared(
  'a blocked task gets large results and callbacks, and leaves other results for later',
  async () => {
    const pool = testPool(1);
    const large = { pixels: Uint8Array.from(range(300_000)), when: new Date(5) };
    const echoed = await pool.spawn(own.joinChild, ['echo', [large]]);
    expect([echoed.pixels.join(), echoed.when]).toEqual([large.pixels.join(), large.when]);
    expect(await pool.spawn(own.joinWithCallbacks, [600])).toEqual(range(600));
    const shared = words();
    expect(await pool.spawn(own.joinBesideAwait, [shared])).toEqual([2, 4, 6]);
    expect(shared[0]).toBe(7);
    expect(await pool.spawn(own.hearOwnEvent, [])).toEqual({ value: 'own' });
  },
);
