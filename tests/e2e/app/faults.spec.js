import { test } from '../../support/electron.js';
import { faults, prepareTrials } from './fault-trial.js';

test('after SIGKILL of the app or its engine, work goes on to the unbroken result', async ({ folder }) => {
  test.slow();
  const { trial, dispose } = await prepareTrials(folder);
  try {
    for (const fault of faults(1, 10)) await test.step(JSON.stringify(fault), () => trial(fault));
  } finally {
    await dispose();
  }
});
