import { attempt, log, notify } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { align } from './align.js';
import { runExport } from './export.js';
import { engine, jobEnded, runStackJob, suspendJob } from './job.js';
import { loadFrames } from './load.js';
import { pendingJob, setFrames } from './model.js';
import { alignAndMerge, preview } from './picture/preview.js';
import { runSave } from './picture/save.js';

/** An engine that dies again this soon waits for the user, or it could die for ever. */
const CRASH_LOOP_MILLISECONDS = 30_000;

let lastDeath = -Infinity;

export const loadStack = () => runStackJob({ kind: 'load' }, loadFrames);

/** After the engine's death: says so, starts another, gives it the frames and offers to resume. */
export function superviseEngine(): void {
  engine.onDeath = (reason) => {
    engine.forget();
    if (!state.stack) return notify('error', reason);
    engine.wake();
    const wasLoading = state.job?.kind === 'load';
    const reloads = !wasLoading && performance.now() - lastDeath > CRASH_LOOP_MILLISECONDS;
    const kind = pendingJob()?.kind ?? 'load';
    const text = `${reason} It has been restarted, and your work is kept.`;
    lastDeath = performance.now();
    update({ merged: null });
    setFrames(
      state.frames.map((frame) => (frame.status === 'loaded' ? { ...frame, status: 'waiting' } : frame)),
    );
    if (kind === 'load' && reloads) {
      notify('warning', text);
    } else {
      log('error', text);
      update({ interrupted: { kind, text } });
    }
    // A job that is paused between two of its steps has no call that would fail.
    if (state.job?.status === 'paused') void suspendJob();
    const { id } = state.stack;
    if (reloads)
      void jobEnded().then(() => attempt(() => state.stack?.id === id && !state.job && loadStack()));
  };
}

export async function resumeInterrupted(): Promise<void> {
  const pending = pendingJob();
  if (!state.interrupted) return;
  if (!pending) return loadStack();
  if (pending.kind === 'export') return runExport(pending);
  if (pending.kind === 'save') return runSave(pending);
  if (pending.kind === 'merge') return preview();
  return state.merge ? alignAndMerge() : align();
}
