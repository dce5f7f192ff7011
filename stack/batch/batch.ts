import type { Engine } from '../../messages/engine.js';
import type { JobEvent } from '../../messages/events.js';
import type { Failure } from '../../messages/outcome.js';
import { runQueuedStack, type Recipe, type StackSummary } from './queued-stack.js';

export interface BatchRow extends Partial<Pick<StackSummary, 'directory' | 'frames' | 'flagged'>> {
  stack: string;
  /** `waiting`: the batch was stopped before it came to this stack. */
  status: StackSummary['status'] | 'failed' | 'stopped' | 'waiting';
  seconds?: number;
  failure?: Failure;
}

interface BatchOptions {
  /** Called for the first engine, and again after each crash. */
  startEngine(): Promise<Engine>;
  signal: AbortSignal;
  report(event: JobEvent, stackIndex: number): void;
  onOutputFolder(directory: string): void;
  onEnded(row: BatchRow, stackIndex: number): void;
}

/** A stack that kills two engines in a row would kill a third. */
const ATTEMPTS = 2;

/** Does the stacks one after the other, whatever becomes of each, and gives a row for every one. */
export async function runBatch(stacks: string[], recipe: Recipe, options: BatchOptions): Promise<BatchRow[]> {
  const { signal, onOutputFolder } = options;
  let engine: Engine | undefined;

  async function attempt(stack: string, index: number, attemptsLeft: number): Promise<BatchRow> {
    const report = (event: JobEvent) => options.report(event, index);
    engine ??= await options.startEngine();
    const outcome = await runQueuedStack(engine, stack, recipe, { signal, report, onOutputFolder }).outcome;
    if (outcome.status === 'done') {
      const { status, directory, frames, flagged } = outcome.value;
      return { stack, status, directory, ...(status !== 'busy' && { frames, flagged }) };
    }
    if (outcome.status === 'stopped' || outcome.failure.kind !== 'crash') return { stack, ...outcome };
    engine = undefined;
    if (attemptsLeft === 1) return { stack, ...outcome };
    report({ type: 'log', level: 'warning', text: `${outcome.failure.message} Resuming.` });
    return attempt(stack, index, attemptsLeft - 1);
  }

  const rows = stacks.map((stack): BatchRow => ({ stack, status: 'waiting' }));
  // The second round takes over from runners that have died since the first.
  for (const status of stacks.length > 1 ? ['waiting', 'busy'] : ['waiting']) {
    for (const [index, row] of rows.entries()) {
      if (row.status !== status || signal.aborted) continue;
      const started = performance.now();
      const ended = await attempt(row.stack, index, ATTEMPTS);
      rows[index] = { ...ended, seconds: Math.round(performance.now() - started) / 1000 };
      if (ended.status !== status) options.onEnded(ended, index);
    }
  }
  return rows;
}
