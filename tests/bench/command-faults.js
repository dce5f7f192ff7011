// Kills `stillstack align --project` or its engine at seeded moments: node command-faults.js [trials] [seed]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { faults, prepareTrials } from '../integration/stack/fault-trial.js';

const [count = 200, seed = 1] = process.argv.slice(2).map(Number);
const root = mkdtempSync(join(tmpdir(), 'stillstack-faults-'));
const trial = await prepareTrials(root);
const tally = {};
for (const [index, fault] of faults(seed, count).entries()) {
  console.error(`${index + 1}/${count} ${JSON.stringify(fault)}`);
  const left = await trial(fault).catch((cause) => {
    throw new Error(`Trial ${index + 1} of seed ${seed} failed; its files are in ${root}`, { cause });
  });
  const row = (tally[fault.phase] ??= {});
  row[left] = (row[left] ?? 0) + 1;
}
rmSync(root, { recursive: true });
console.log(`All ${count} trials resumed to the unbroken result. What the kills left, by phase:`);
console.table(tally);
