// A user's program, the same for a page and for Node. It prints what it finds as JSON.
import * as threads from 'stillstack/threads';

const { answering, channel, defineModule, Mutex, Pool, sharedArray, startService, StoppedError } = threads;
const tasks = defineModule(new URL('./tasks.js', import.meta.url));

async function withSharedMemory() {
  const [sender, receiver] = channel(1);
  const pool = new Pool({ threads: 2 });
  await pool.spawn(tasks.loopAndJoin, [sharedArray(Int32Array, 1), new Mutex(), sender]);
  return [await receiver.receiveAsync(), await pool.reduce(tasks.add, new Uint8Array([1, 2, 3]), 0)];
}

async function main() {
  const pool = new Pool({ threads: 1, graceMs: 10_000 });
  const spinning = pool.spawn(tasks.spin, [() => spinning.stop()]);
  const stopped = await spinning.catch((error) => error instanceof StoppedError);
  const service = await startService(tasks.makeCounter, [10]);
  return {
    stopped,
    stops: await pool.spawn(tasks.countStops, []),
    answers: await pool.spawn(tasks.askTwice, [answering((n) => 10 * n)]),
    counter: await service.call('add', [5]),
    shared: await withSharedMemory().catch((error) => error.message),
  };
}

void main()
  .catch((error) => ({ failed: error.message }))
  .then((found) => {
    if (globalThis.document) document.querySelector('output').textContent = JSON.stringify(found);
    else console.log(JSON.stringify(found));
  });
