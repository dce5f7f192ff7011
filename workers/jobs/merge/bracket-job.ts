import type { Jobs } from '../../../messages/engine.js';
import { InputError } from '../../images/errors.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import { mergeTasks } from './merge-tasks-module.js';

/** The brightest frame's mean is at least this many times the darkest's, which is about a quarter of a stop. */
const LEAST_RATIO = 1.08;

const mean = (values: Float32Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Values above the first share of white are burnt out, and those below the second ever noisier. */
const [BURNT, DIM] = [0.95, 0.25];
/** A dim area still shows what was there, but a burnt one does not, and at night it is the very subject. */
const BURNT_PENALTY = 2;
/** Of frames that are about as useful, the one in the middle has most in common with the others. */
const END_PENALTY = 0.1;

/** By how many frames, on average, each frame misses the ones that hold a part of the scene. The darkest comes first. */
function lossesOf(frames: Float32Array[]): number[] {
  const burnt = frames.map((values) => mean(values.map((value) => Number(value > BURNT))));
  const lit = frames.map((values) => mean(values.map((value) => Math.min(value / DIM, 1))));
  const sum = (shares: number[]) => shares.reduce((all, share) => all + share, 0);
  return frames.map(
    (_, place) =>
      BURNT_PENALTY * sum(burnt.slice(0, place + 1).map((share) => Math.max(share - burnt[0]!, 0))) +
      sum(lit.slice(place).map((share) => lit.at(-1)! - share)) +
      END_PENALTY * Math.abs((2 * place) / Math.max(1, frames.length - 1) - 1),
  );
}

/** Gives the index of the frame that holds most of the scene, and refuses frames that are no bracket. */
export async function bracketJob(
  { pool, token, report, cache }: JobContext,
  { frames, mayMerge }: Jobs['check-bracket']['request'],
): Promise<number> {
  report({ type: 'progress', stage: 'Checking files', done: 0 });
  const samples: Float32Array[] = [];
  const facts = await cache.facts(frames, token);
  await cache.whileBusy(() =>
    eachLimited([...facts.entries()], cache.budget.divide(facts).lanes, async ([index, frame]) => {
      const atHand = mayMerge ? await cache.keptForMerge(frame, token) : cache.atHand(frame);
      samples[index] = await pool.spawn(mergeTasks.weighExposure, [atHand], { token });
    }),
  );
  const levels = samples.map(mean);
  if (frames.length > 1 && Math.max(...levels) <= LEAST_RATIO * Math.min(...levels)) {
    throw new InputError(
      `${frames[0]!.path} and the other frames are exposed alike, so they are no bracket. For less noise, merge them as a mean.`,
    );
  }
  const white = Math.max(...samples.map((values) => Math.max(...values)));
  const order = [...levels.keys()].sort((a, b) => levels[a]! - levels[b]!);
  const losses = lossesOf(order.map((frame) => samples[frame]!.map((value) => value / white)));
  return order[losses.indexOf(Math.min(...losses))]!;
}
