import { expect, test } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { faults, prepareTrials } from './fault-trial.js';

test.runIf(process.platform === 'linux')(
  'a killed command or engine resumes to the unbroken result',
  async () => {
    const trial = await prepareTrials(temporaryFolder());
    const left = [];
    for (const fault of faults(1, 4)) {
      // A kill that comes after the command has ended tests nothing, so it is aimed earlier in its phase.
      let state = 'not hit';
      for (const moment of [fault.moment, fault.moment / 4, 0]) {
        if (state === 'not hit') state = await trial({ ...fault, moment });
      }
      left.push(state);
    }
    expect(left).not.toContain('not hit');
  },
  300_000,
);
