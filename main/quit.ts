import { app, powerMonitor } from 'electron';
import { suspendQueue } from './queue/runner.js';
import { autosave, hasUnkeptWork } from './stack/autosave.js';
import { engine, JOB_NAMES, suspendJob } from './stack/job.js';
import { savesDone } from './stack/save.js';
import { state } from './state/store.js';
import { flushStoredFiles } from './storage/stored-file.js';
import { controlUserJob } from './user-job.js';
import { confirm } from './window/dialogs.js';

/** However the winding down goes, the app ends after this long. All of its files are whole at any moment. */
const DEADLINE_MILLISECONDS = 15_000;

let phase: 'running' | 'asking' | 'ending' | 'ended' = 'running';

export const isQuitting = () => phase === 'ending' || phase === 'ended';

/** Loading is not worth a question: it starts again by itself. */
async function workAtRisk(): Promise<string[]> {
  const unkept = await hasUnkeptWork();
  const { job, queueProgress, userJob } = state;
  return [
    unkept && 'The open stack could not be autosaved: unless you save it, its changes are lost.',
    job && job.kind !== 'load' && `${JOB_NAMES[job.kind]} can be resumed at the next launch.`,
    queueProgress && 'The queue goes on at the next launch.',
    userJob?.progress && `${userJob.name} will be stopped.`,
  ].filter((text) => typeof text === 'string');
}

/** Checkpoints everything, ends the engines and quits. */
async function windDown(): Promise<void> {
  if (isQuitting()) return;
  phase = 'ending';
  setTimeout(() => app.exit(1), DEADLINE_MILLISECONDS);
  await Promise.allSettled([
    suspendJob().then(autosave),
    suspendQueue(),
    controlUserJob('stop'),
    savesDone(),
  ]);
  await Promise.allSettled([engine.close(), flushStoredFiles()]);
  phase = 'ended';
  app.quit();
}

async function askAndQuit(): Promise<void> {
  if (phase !== 'running') return;
  phase = 'asking';
  const work = await workAtRisk();
  const agreed =
    work.length === 0 || (await confirm('Quit while work is under way?', work.join(' '), 'Quit'));
  if (agreed) await windDown();
  else if (phase === 'asking') phase = 'running';
}

/** Asks the system to wait for the checkpoint. It goes on when the app has ended. */
function holdShutdown(event?: Pick<Electron.Event, 'preventDefault'>): void {
  event?.preventDefault();
  void windDown();
}

export function guardQuitting(): void {
  const intercept = (event: Electron.Event) => {
    if (phase === 'ended') return;
    event.preventDefault();
    void askAndQuit();
  };
  app.on('before-quit', intercept);
  // On macOS the app, and its work, outlives its window.
  app.on('window-all-closed', () => {});
  app.on('browser-window-created', (_event, window) => {
    if (process.platform !== 'darwin') window.on('close', intercept);
    // Windows asks first, and ends the process right after it has announced the end.
    window.on('query-session-end', holdShutdown).on('session-end', windDown);
  });
  // Nobody is there to answer a question.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, windDown);
  powerMonitor.on('shutdown', holdShutdown);
}
