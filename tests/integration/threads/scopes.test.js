import { expect, test } from 'vitest';
import { channel, scope, startService, Token } from '#out/workers/threads/index.js';
import { errorOf, signal, tasks, testPool, testShared, words } from './support.js';

testShared('a scope waits for tasks that nobody joined, and then spawns no more', async () => {
  const visits = words(2);
  let kept;
  const body = (open) => {
    kept = open;
    for (const index of [0, 1]) open.spawn(tasks.visit, [index, visits]);
    expect(() => open.spawn(tasks.add, [1, 1]).detach()).toThrow(/outlives/);
    return 'value';
  };
  expect(await scope(body, { pool: testPool(1) })).toBe('value');
  expect([...visits]).toEqual([1, 1]);
  expect(() => kept.spawn(tasks.add, [1, 1])).toThrow(/has ended/);
});

testShared.each([
  ['return', undefined],
  ['throw', 'SyntaxError'],
  ['stop', 'StoppedError'],
  ['fail', 'OwnError'],
  ['exit', 'CrashError'],
])('on %s, tasks end and then clean-up runs in reverse', async (how, name) => {
  const [order, ended, started, token] = [[], words(), signal(), new Token()];
  const body = async ({ spawn, defer, own }) => {
    defer(() => order.push('first'));
    own({ [Symbol.asyncDispose]: async () => order.push('second') });
    own({ [Symbol.dispose]: () => order.push(`${ended[0]} ended`) });
    const sibling = spawn(tasks.waitForStop, [started, ended]);
    await started.called;
    if (how === 'return') sibling.stop();
    else if (how === 'throw') JSON.parse('{');
    else if (how === 'stop') token.stop();
    else spawn(tasks[how], []);
  };
  const error = await scope(body, { token, pool: testPool(2) }).catch((thrown) => thrown);
  expect(error?.name).toBe(name);
  expect(order).toEqual(['1 ended', 'second', 'first']);
});

test('a clean-up that throws does not keep the others from running', async () => {
  const order = [];
  const body = ({ defer }) => [() => order.push('ran'), () => JSON.parse('{')].forEach(defer);
  await expect(scope(body)).rejects.toThrow(SyntaxError);
  expect(order).toEqual(['ran']);
});

testShared("a failure wakes a blocking scope's body", async () => {
  const order = await testPool(1).spawn(tasks.failInBlockingScope, [words()]);
  expect(order).toEqual(['second', 'first, with 1 ended', 'OwnError']);
});

testShared(
  'a service keeps its state and its channel through a stopped call, and is disposed of',
  async () => {
    const [sender, receiver] = channel(4);
    const service = await startService(tasks.makeCounter, [10, sender], { graceMs: 60_000 });
    sender.close();
    const call = service.call('addForEver', [() => call.stop()]);
    expect((await errorOf(call)).name).toBe('StoppedError');
    expect(await service.call('add', [5])).toBe(16);
    await service.call('send', []);
    await expect(service.call('absent', [])).rejects.toThrow(/no method "absent"/);

    const started = signal();
    const underWay = service.call('addForEver', [started]);
    await started.called;
    await service.stop();
    expect((await errorOf(underWay)).name).toBe('StoppedError');
    expect([...receiver]).toEqual([16, 'disposed']);
  },
);

test('a service that has lost its thread says so, and does not start afresh', async () => {
  await expect(startService(tasks.fail, [])).rejects.toThrow('outer');
  const service = await startService(tasks.makeCounter, [0]);
  expect((await errorOf(service.call('exit', [1]))).name).toBe('CrashError');
  expect((await errorOf(service.call('add', [1]))).name).toBe('ClosedError');
  await service.stop();
});
