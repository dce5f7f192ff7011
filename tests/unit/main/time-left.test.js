import { expect, test } from 'vitest';
import { TimeLeft } from '../../../main/engine/time-left.ts';

test('time left follows the pace since the first report, even one from a checkpoint', () => {
  const timeLeft = new TimeLeft();
  expect(timeLeft.estimate(0.5, 1000)).toBeNull();
  expect(timeLeft.estimate(0.52, 1100)).toBeNull();
  expect(timeLeft.estimate(0.6, 3000)).toBeCloseTo(8);
});

test('time left starts over when the job does', () => {
  const timeLeft = new TimeLeft();
  timeLeft.estimate(0, 0);
  timeLeft.estimate(0.9, 60_000);
  expect(timeLeft.estimate(0, 61_000)).toBeNull();
  expect(timeLeft.estimate(0.5, 63_000)).toBeCloseTo(2);
});
