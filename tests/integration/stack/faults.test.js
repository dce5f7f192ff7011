import { expect, test } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { faults, prepareTrials } from './fault-trial.js';

test.runIf(process.platform === 'linux')(
  'a killed command or engine resumes to the unbroken result',
  async () => {
    const trial = await prepareTrials(temporaryFolder());
    const left = [];
    for (const fault of faults(1, 4)) left.push(await trial(fault));
    expect(left.filter((state) => state !== 'not hit').length).toBeGreaterThan(0);
  },
  300_000,
);
