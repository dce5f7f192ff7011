import { expect, test } from 'vitest';
import { TimeLeft } from '../../../main/engine/time-left.ts';

test('time left follows the pace since the first report, even one from a checkpoint', () => {
  const timeLeft = new TimeLeft();
  expect(timeLeft.estimate(0.5, 1000)).toBeNull();
  expect(timeLeft.estimate(0.52, 1100)).toBeNull();
  expect(timeLeft.estimate(0.6, 3000)).toBeCloseTo(8);
});
