import type { Jobs } from '../../../messages/engine.js';
import { InputError } from '../../images/errors.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import { mergeTasks } from './merge-tasks-module.js';

/** Between the mean values of the brightest and the darkest frame: about a quarter of a stop. */
const LEAST_RATIO = 1.08;
/** Decoding at once on every core could exceed the memory budget. */
const MOST_LANES = 2;

const mean = (values: Float32Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Of white: values above the first are burnt out, and those below the second ever noisier. */
const [BURNT, DIM] = [0.95, 0.25];
/** Other frames can mend a small burnt area, but what moves in a large one is lost. */
const BURNT_PENALTY = 3;
/** Of frames that are about as useful, the one in the middle has most in common with the others. */
const END_PENALTY = 0.1;

function usefulness(values: Float32Array): number {
  const burnt = mean(values.map((value) => Number(value > BURNT)));
  return mean(values.map((value) => Math.min(value / DIM, 1))) - burnt - BURNT_PENALTY * burnt ** 2;
}

/** Gives the index of the best exposed frame, and refuses frames that are no bracket. */
export async function bracketJob(
  { pool, token, report }: JobContext,
  { frames }: Jobs['check-bracket']['request'],
): Promise<number> {
  report({ type: 'progress', stage: 'Checking files', done: 0 });
  const samples: Float32Array[] = [];
  await eachLimited([...frames.entries()], MOST_LANES, async ([index, source]) => {
    samples[index] = await pool.spawn(mergeTasks.weighExposure, [source], { token });
  });
  const levels = samples.map(mean);
  if (frames.length > 1 && Math.max(...levels) <= LEAST_RATIO * Math.min(...levels)) {
    throw new InputError(
      `${frames[0]!.path} and the other frames are exposed alike, so they are no bracket. For less noise, merge them as a mean.`,
    );
  }
  const white = Math.max(...samples.map((values) => Math.max(...values)));
  const order = levels.toSorted((a, b) => a - b);
  const scores = samples.map((values, frame) => {
    const fromMiddle = Math.abs((2 * order.indexOf(levels[frame]!)) / Math.max(1, frames.length - 1) - 1);
    return usefulness(values.map((value) => value / white)) - END_PENALTY * fromMiddle;
  });
  return scores.indexOf(Math.max(...scores));
}
