// How long `stillstack align` takes to end after Ctrl+C, at each stage, on 24-megapixel frames.
// Usage: node tests/bench/ctrl-c.js [png|jpeg]. PNG is the slowest to decode and encode.
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { startCli } from '../support/cli.js';
import { makeSample } from '../support/sample.js';

const LIMIT_MS = 500;
/** Milliseconds into each stage at which Ctrl+C is pressed. */
const MOMENTS = {
  Starting: [150, 200],
  Loading: [0, 300, 900],
  Aligning: [0, 50],
  Exporting: [200, 1200, 2500],
};

async function interrupt(stack, out, stage, moment) {
  const args = ['align', '-v', '--save-imgs', '--out-dir', out, stack];
  const { child, ended, said } = startCli(args, { detached: true });
  if (stage !== 'Starting') await said(new RegExp(stage));
  await setTimeout(moment);
  const pressed = performance.now();
  process.kill(-child.pid, 'SIGINT');
  const { status, signal } = await ended;
  const milliseconds = Math.round(performance.now() - pressed);
  const leftovers = existsSync(out) ? readdirSync(out).filter((name) => name.startsWith('.')).length : 0;
  rmSync(out, { recursive: true, force: true });
  return { stage, moment, milliseconds, status: status ?? signal, leftovers };
}

const folder = mkdtempSync(join(tmpdir(), 'stillstack-'));
try {
  const stack = join(folder, 'stack');
  await makeSample(stack, { width: 6000, height: 4000, frames: 4, format: process.argv[2] ?? 'png' });
  const rows = [];
  for (const [stage, moments] of Object.entries(MOMENTS)) {
    for (const moment of moments) rows.push(await interrupt(stack, join(folder, 'out'), stage, moment));
  }
  console.table(rows);
  const isClean = ({ milliseconds, status, leftovers }) =>
    milliseconds <= LIMIT_MS && status === 130 && !leftovers;
  if (!rows.every(isClean)) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
