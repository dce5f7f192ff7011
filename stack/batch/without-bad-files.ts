import { frameKey, type FrameSource } from '../../messages/frames.js';
import { failureOf } from '../../messages/outcome.js';
import { searchFor } from '../outputs/kinds.js';
import type { StackPlan, StackResult } from '../plan.js';
import { processStack } from '../run-stack.js';
import type { Run } from '../run.js';

/**
 * Does a stack without those of its files that cannot be read. Finding them takes decoding all, so they are looked for
 * only once the stack has been refused.
 */
export async function processReadable(
  run: Run,
  plan: StackPlan,
): Promise<StackResult & { leftOut: FrameSource[] }> {
  try {
    return { ...(await processStack(run, plan)), leftOut: [] };
  } catch (error) {
    if (plan.inputs.length === 0 || run.signal.aborted || failureOf(error).kind !== 'input') throw error;
    const { frames } = await run.job('find', searchFor(plan.inputs, plan.outputs));
    const refusals: { source: FrameSource; message: string }[] = [];
    const loaded = await run.job('load', { frames, skipBadFiles: true }, 0, (event) => {
      if (event.type === 'frame-refused') refusals.push(event);
    });
    if (refusals.length === 0 || loaded.length < 2) throw error;
    for (const { message } of refusals) run.log('warning', message);
    const leftOut = refusals.map(({ source }) => source);
    run.resetProgress();
    return { ...(await processStack(run, { ...plan, without: leftOut.map(frameKey) })), leftOut };
  }
}
