// The thread library beside piscina.
import { availableParallelism, cpus } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import Piscina from 'piscina';
import { defineModule, Pool, sharedArray, Token } from 'stillstack/threads';

const TASKS = new URL('./threads/tasks.js', import.meta.url);
const tasks = defineModule(TASKS);

async function timed(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

/** The median of each measure. They take turns, so that a change in the machine's load falls on all. */
async function compare(rounds, ...measures) {
  const samples = measures.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measures.entries()) samples[index].push(await measure());
  }
  return samples.map((values) => values.sort((a, b) => a - b)[rounds >> 1]);
}

const show = (name, text) => console.log(`${name.padEnd(32)}${text}`);

async function besidePiscina() {
  const pool = new Pool({ threads: 1 });
  const piscina = new Piscina({ filename: TASKS.href, minThreads: 1, maxThreads: 1 });
  const ours = (name, input, signal) => {
    if (!signal) return pool.spawn(tasks[name], []);
    const token = new Token({ signal });
    return pool.spawn(tasks[name], [{ ...input, token }], { token });
  };
  const theirs = (name, input, signal) => piscina.run(input, { name, signal });

  const TRIPS = 2000;
  const roundTrip = (run) => () =>
    timed(async () => {
      for (let trip = 0; trip < TRIPS; trip++) await run('nothing');
    });
  const trips = (await compare(21, roundTrip(ours), roundTrip(theirs))).map((ms) => (1000 * ms) / TRIPS);
  show('Empty task, round trip', `${trips[0].toFixed(1)} µs; piscina ${trips[1].toFixed(1)} µs`);

  const kept = new Map();
  const stopAndAsk = (run) => async () => {
    const [started, controller] = [sharedArray(Int32Array, 1), new AbortController()];
    const spinning = run('spin', { started }, controller.signal).catch(() => {});
    while (Atomics.load(started, 0) === 0) await setTimeout(1);
    return timed(async () => {
      controller.abort();
      await spinning;
      kept.set(run, (await run('isKept')) ? 'kept' : 'lost');
    });
  };
  const stops = await compare(31, stopAndAsk(ours), stopAndAsk(theirs));
  show(
    'Stop to next answer',
    `${stops[0].toFixed(2)} ms, state ${kept.get(ours)}; piscina ${stops[1].toFixed(1)} ms, ` +
      `state ${kept.get(theirs)}: ${(stops[1] / stops[0]).toFixed(0)} times sooner`,
  );
  await Promise.all([pool.close(), piscina.destroy()]);
}

async function inParallel() {
  const pools = [1, 2].map((threads) => new Pool({ threads }));
  const input = sharedArray(Float64Array, 200_000);
  input.forEach((_, index) => (input[index] = index));
  const [one, two] = await compare(
    11,
    ...pools.map((pool) => () => timed(() => pool.map(tasks.collatz, input, []))),
  );
  show(
    'Parallel map',
    `${one.toFixed(0)} ms on 1 thread, ${two.toFixed(0)} ms on 2: ${(one / two).toFixed(2)} times`,
  );

  const { emptyLoops } = defineModule(new URL('./threads/loop-tasks.js', import.meta.url));
  const [loops] = await compare(11, () => timed(() => pools[1].spawn(emptyLoops, [1000, input])));
  show('Empty parallelFor, 2 threads', `${loops.toFixed(1)} µs`);
  await Promise.all(pools.map((pool) => pool.close()));
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}. Medians.`);
await besidePiscina();
await inParallel();
