import { expect, test } from 'vitest';
import { Broadcast, channel, DisconnectedError, Mutex } from '#out/workers/threads/index.js';
import { errorOf, range, signal, tasks, testInNode, testPool } from './support.js';

test("many producers' messages each arrive once, in each producer's order", async () => {
  const pool = testPool(4);
  const [sender, receiver] = channel(3, { bytes: 101 });
  const messagesOf = (from) => range(500).map((index) => ({ from, index }));
  for (const from of [0, 1]) pool.spawn(tasks.sendAll, [sender, messagesOf(from)]);
  sender.close();
  const shares = await Promise.all(range(2).map(() => pool.spawn(tasks.receiveAll, [receiver])));
  const inOrder = (messages) => messages.toSorted((a, b) => a.index - b.index);
  for (const from of [0, 1]) {
    const own = shares.map((share) => share.filter((message) => message.from === from));
    expect(own).toEqual(own.map(inOrder));
    expect(inOrder(own.flat())).toEqual(messagesOf(from));
  }
});

test('is bounded, and drained before it is disconnected', () => {
  const [sender, receiver] = channel(2);
  expect([receiver.tryReceive(), receiver.tryReceive({ timeoutMs: 5 })]).toEqual([undefined, undefined]);
  expect([undefined, new Map([[1, 2n]]), 3].map((value) => sender.trySend(value))).toEqual([
    true,
    true,
    false,
  ]);
  sender.close();
  expect(() => sender.send(1)).toThrow(/closed/);
  expect(receiver.tryReceive()).toEqual({ value: undefined });
  expect(receiver.receive()).toEqual(new Map([[1, 2n]]));
  expect(() => receiver.tryReceive()).toThrow(DisconnectedError);
});

test('refuses what it cannot carry', () => {
  const [sender] = channel(1, { bytes: 50 });
  expect(() => sender.send('x'.repeat(51))).toThrow(/does not fit/);
  expect(() => sender.send({ lock: new Mutex() })).toThrow(/arguments of a task/);
  expect(() => sender.send(new SharedArrayBuffer(1))).toThrow(/could not be cloned/);
  expect(() => channel(0)).toThrow(RangeError);
});

test('sends that are not awaited keep their order', async () => {
  const [sender, receiver] = channel(1);
  void Promise.all(range(20).map((index) => sender.sendAsync(index))).then(() => sender.close());
  const heard = [];
  for await (const index of receiver) heard.push(index);
  expect(heard).toEqual(range(20));
});

testInNode.each(['return', 'die'])(
  'a sender that should %s disconnects even a blocked main thread',
  (how) => {
    const [sender, receiver] = channel(1);
    testPool(1).spawn(tasks.sendAll, [sender, [1, 2], how]);
    sender.close();
    expect([...receiver]).toEqual([1, 2]);
  },
);

test.each(['return', 'die'])('a sender that should %s disconnects a waiting thread', async (how) => {
  const [[sender, receiver], pool] = [channel(1), testPool(2)];
  pool.spawn(tasks.sendAll, [sender, [1, 2], how]);
  sender.close();
  expect(await pool.spawn(tasks.receiveAll, [receiver])).toEqual([1, 2]);
});

test('a blocked sender learns that the receiver has gone', async () => {
  const [sender, receiver] = channel(1);
  const task = testPool(1).spawn(tasks.sendAll, [sender, range(5)]);
  await receiver.receiveAsync();
  receiver.close();
  expect(await errorOf(task)).toBeInstanceOf(DisconnectedError);
});

test('a broadcast reaches every listener, on any thread, until it closes', async () => {
  const [pool, broadcast, heard] = [testPool(3), new Broadcast(), []];
  const listening = broadcast.listen((event) => heard.push(event));
  const signals = [signal(), signal()];
  const listeners = signals.map((ready) => pool.spawn(tasks.hear, [broadcast, 100, ready]));
  await Promise.all(signals.map(({ called }) => called));
  await pool.spawn(tasks.emitAll, [broadcast, range(100)]);
  listening.close();
  broadcast.emit('late');
  expect([...(await Promise.all(listeners)), heard]).toEqual([range(100), range(100), range(100)]);
});

test('a task can wait for messages from its child on a pool of one thread', async () => {
  expect(await testPool(1).spawn(tasks.receiveFromChild, [range(5)])).toEqual(range(5));
});

test('a thread that dies while handing a sender on does not hold the channel open', async () => {
  const [sender, receiver] = channel(1);
  const task = testPool(1).spawn(tasks.dieWhileSpawning, [sender]);
  sender.close();
  expect((await errorOf(task)).name).toBe('CrashError');
  expect(() => receiver.tryReceive()).toThrow(DisconnectedError);
});
