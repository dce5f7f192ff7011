// The aligner's accuracy, honesty, speed and memory, on stacks rendered here with known motions.
// Usage: node tests/bench/aligner.js [accuracy] [speed] [scale]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { accuracy } from './aligner/accuracy.js';
import { scale, speed } from './aligner/speed.js';

const PARTS = { accuracy, speed, scale };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`No part is called ${unknown}. There are: ${Object.keys(PARTS).join(', ')}.`);

for (const name of names) {
  const scratch = mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
  try {
    await PARTS[name](scratch);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
