import { app, nativeTheme, powerSaveBlocker } from 'electron';
import type { Progress } from '../../messages/bridge-state.js';
import { state, watch } from '../state/store.js';
import { currentWindow } from './window.js';

const progresses = () => [state.job, state.queueProgress, state.userJob?.progress];

function showTitle(): void {
  const { stack } = state;
  const unsaved = stack !== null && stack.projectPath !== null && stack.modified;
  const window = currentWindow();
  window?.setTitle(stack ? `${stack.name}${unsaved ? ' (edited)' : ''} – Stillstack` : 'Stillstack');
  if (process.platform === 'darwin') window?.setRepresentedFilename(stack?.projectPath ?? '');
}

let onTaskbar: Progress | null | undefined;

function showTaskbarProgress(): void {
  const progress = progresses().find(Boolean);
  // Every line of a job's log comes this way too.
  if (progress === onTaskbar) return;
  onTaskbar = progress;
  if (!progress) return currentWindow()?.setProgressBar(-1);
  const { queue, queueProgress } = state;
  const finished = queue.filter(({ status }) => status !== 'waiting' && status !== 'running').length;
  const done = progress === queueProgress ? (finished + progress.done) / queue.length : progress.done;
  currentWindow()?.setProgressBar(done, { mode: progress.status === 'paused' ? 'paused' : 'normal' });
}

let blocker: number | undefined;

function keepAwakeWhileWorking(): void {
  if (progresses().some((progress) => progress?.status === 'running')) {
    blocker ??= powerSaveBlocker.start('prevent-app-suspension');
  } else if (blocker !== undefined) {
    powerSaveBlocker.stop(blocker);
    blocker = undefined;
  }
}

/** Keeps the theme, the title, the taskbar and the machine's sleep in step with the state. */
export function followStateOnDesktop(): void {
  nativeTheme.themeSource = state.theme;
  watch(['theme'], () => (nativeTheme.themeSource = state.theme));
  watch(['stack'], showTitle);
  app.on('browser-window-created', () => setImmediate(showTitle));
  watch(['job', 'queueProgress', 'userJob'], () => {
    showTaskbarProgress();
    keepAwakeWhileWorking();
  });
}
