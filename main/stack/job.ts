import { InputError } from '../../stack/files.js';
import type { JobAction } from '../../messages/bridge-commands.js';
import type { JobState } from '../../messages/bridge-state.js';
import { JobStopped, type Outcome, valueOf } from '../../messages/outcome.js';
import { Run } from '../../stack/run.js';
import { Supervisor } from '../../stack/engine/supervisor.js';
import { forkEngine } from '../engine/utility-process.js';
import { WatchedJob } from '../engine/watched-job.js';
import { log } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { autosave } from './autosave.js';
import { setPendingJob } from './model.js';
import type { PendingJob } from './recents.js';

export const JOB_NAMES = {
  load: 'Loading',
  align: 'Aligning',
  export: 'Exporting',
  merge: 'Merging',
  save: 'Saving',
};

/** Holds the open stack's pixels. */
export const engine = new Supervisor(() => forkEngine('Stillstack engine'), { viewing: true });

let running: { watched: WatchedJob; ended: Promise<Outcome<unknown>>; resumable: boolean } | undefined;

export function requireIdle(): void {
  if (state.job) throw new InputError(`${JOB_NAMES[state.job.kind]} is under way. Wait for it, or stop it.`);
}

/**
 * Runs the open stack's one job. Throws if it fails, and `JobStopped` if it is stopped or its engine dies.
 * A `PendingJob` is on disk while it runs, so that it can be resumed whatever ends it.
 */
export async function runStackJob<Value>(
  job: PendingJob | { kind: 'load' },
  body: (run: Run) => Promise<Value>,
  onWarning?: (text: string) => void,
): Promise<Value> {
  requireIdle();
  const { kind } = job;
  if (job.kind !== 'load') {
    setPendingJob(job);
    update({ interrupted: null });
    void autosave();
  }
  const watched = new WatchedJob({
    engine,
    start: (report) => Run.start(engine, { report }, body),
    show: (progress) => update({ job: { ...progress, kind } satisfies JobState }),
    log(level, text) {
      log(level, text);
      if (level === 'warning') onWarning?.(text);
    },
  });
  const ended = watched.outcome.then((outcome): Outcome<Value> => {
    const crashed = outcome.status === 'failed' && outcome.failure.kind === 'crash';
    if (kind !== 'load' && !crashed && !running?.resumable) setPendingJob(undefined);
    running = undefined;
    update({ job: null });
    if (outcome.status === 'stopped') log('info', `${JOB_NAMES[kind]} was stopped.`);
    void autosave();
    return crashed ? { status: 'stopped' } : outcome;
  });
  running = { watched, ended, resumable: false };
  return valueOf(await ended);
}

export function controlJob(action: JobAction): void {
  running?.watched.control(action);
}

/** Stops the job so that Resume is offered when its stack is next opened. */
export async function suspendJob(): Promise<void> {
  while (running) {
    running.resumable = true;
    running.watched.control('stop');
    await running.ended;
  }
}

/** A merge for the viewer gives way to whatever the user asks for next. */
export async function endPreview(): Promise<void> {
  while (state.job?.kind === 'merge' && running) {
    running.watched.control('stop');
    await running.ended;
  }
}

/** Waits for a load to end. If that does not finish, neither does whatever was to follow it. */
export async function afterLoading(): Promise<void> {
  if (state.job?.kind !== 'load' || !running) return;
  if ((await running.ended).status !== 'done') throw new JobStopped();
}

export async function jobEnded(): Promise<void> {
  await running?.ended;
}
