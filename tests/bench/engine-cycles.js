// Loads, aligns, stops and closes a stack over and over in one engine, and fails if memory, threads or open
// files grow. Linux only. Usage: node tests/bench/engine-cycles.js [cycles]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { DEFAULT_ALIGN_SETTINGS as settings } from '#out/messages/align-settings.js';
import { valueOf } from '#out/messages/outcome.js';
import { makeSample } from '../support/sample.js';

const CYCLES = Number(process.argv[2] ?? 200);
const PARTS = 5;
/** Less than two stacks' worth of colour pixels. */
const MOST_GROWTH_MB = 20;

async function cycle(engine, frames, stopsLoading) {
  const stopAt = async (type, kind, request) => {
    const job = engine.start(kind, request, { report: (event) => event.type === type && job.stop() });
    return (await job.outcome).status === 'stopped';
  };
  if (stopsLoading) await stopAt('frame-loaded', 'load', { frames });
  valueOf(await engine.start('load', { frames }).outcome);
  valueOf(await engine.start('align', { frames, settings }).outcome);
  const slow = { ...settings, maxIterations: 1000, convergenceThreshold: 1e-30 };
  if (!(await stopAt('iteration', 'align', { frames, settings: slow })))
    throw new Error('The solve did not stop');
  valueOf(await engine.start('load', { frames: [] }).outcome);
  return {
    megabytes: Math.round(process.memoryUsage.rss() / 2 ** 20),
    threads: readdirSync('/proc/self/task').length,
    files: readdirSync('/proc/self/fd').length,
  };
}

function medians(readings) {
  const median = (name) => readings.map((each) => each[name]).sort((a, b) => a - b)[readings.length >> 1];
  return Object.fromEntries(Object.keys(readings[0]).map((name) => [name, median(name)]));
}

const folder = mkdtempSync(join(tmpdir(), 'stillstack-'));
try {
  const { frames } = await makeSample(folder, { frames: 6 });
  const engine = createEngine({ viewing: true });
  const parts = {};
  for (let part = 0, size = Math.ceil(CYCLES / PARTS); part < PARTS; part++) {
    const readings = [];
    while (readings.length < size) readings.push(await cycle(engine, frames, readings.length % 2 === 1));
    parts[`cycles ${part * size + 1} to ${(part + 1) * size}`] = medians(readings);
  }
  await engine.close();
  console.table(parts);
  // Heaps grow to their working size over the first hundred cycles, and a codec's idle threads come and go.
  const rows = Object.values(parts);
  const growth = (name) => rows.at(-1)[name] - Math.max(...rows.slice(0, -2).map((row) => row[name]));
  const grew = growth('megabytes') > MOST_GROWTH_MB || growth('threads') > 0 || growth('files') > 0;
  if (grew) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
