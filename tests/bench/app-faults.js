// Kills the app or its engine at seeded moments: node app-faults.js [trials] [seed]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { faults, prepareTrials } from '../e2e/app/fault-trial.js';
import { tallyTrials } from '../support/tally-trials.js';

const root = mkdtempSync(join(tmpdir(), 'stillstack-faults-'));
const { trial, dispose } = await prepareTrials(root);
await tallyTrials(root, faults, trial).finally(dispose);
rmSync(root, { recursive: true });
