// Kills `stillstack align --project` or its engine at seeded moments: node command-faults.js [trials] [seed]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { faults, prepareTrials } from '../integration/stack/fault-trial.js';
import { tallyTrials } from '../support/tally-trials.js';

const root = mkdtempSync(join(tmpdir(), 'stillstack-faults-'));
await tallyTrials(root, faults, await prepareTrials(root));
rmSync(root, { recursive: true });
