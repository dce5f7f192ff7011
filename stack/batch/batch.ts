import type { JobEvent } from '../../messages/events.js';
import type { Failure } from '../../messages/outcome.js';
import type { Supervisor } from '../engine/supervisor.js';
import { runQueuedStack, type Recipe, type StackSummary } from './queued-stack.js';

export interface BatchRow extends Partial<Pick<StackSummary, 'directory' | 'frames' | 'flagged'>> {
  stack: string;
  /** `waiting`: the batch was stopped before it came to this stack. */
  status: StackSummary['status'] | 'failed' | 'stopped' | 'waiting';
  seconds?: number;
  failure?: Failure;
}

interface BatchOptions {
  signal: AbortSignal;
  report(event: JobEvent, stackIndex: number): void;
  onEnded(row: BatchRow, stackIndex: number): void;
}

/** Does the stacks one after the other, whatever becomes of each, and gives a row for every one. */
export async function runBatch(
  engine: Supervisor,
  stacks: string[],
  recipe: Recipe,
  options: BatchOptions,
): Promise<BatchRow[]> {
  const { signal } = options;

  async function attempt(stack: string, index: number): Promise<BatchRow> {
    const report = (event: JobEvent) => options.report(event, index);
    const outcome = await runQueuedStack(engine, stack, recipe, { signal, report }).outcome;
    if (outcome.status !== 'done') return { stack, ...outcome };
    const { status, directory, frames, flagged } = outcome.value;
    return { stack, status, directory, ...(status !== 'busy' && { frames, flagged }) };
  }

  const rows = stacks.map((stack): BatchRow => ({ stack, status: 'waiting' }));
  // The second round takes over from runners that have died since the first.
  for (const status of stacks.length > 1 ? ['waiting', 'busy'] : ['waiting']) {
    for (const [index, row] of rows.entries()) {
      if (row.status !== status || signal.aborted) continue;
      const started = performance.now();
      const ended = await attempt(row.stack, index);
      rows[index] = { ...ended, seconds: Math.round(performance.now() - started) / 1000 };
      if (ended.status !== status) options.onEnded(ended, index);
    }
  }
  return rows;
}
