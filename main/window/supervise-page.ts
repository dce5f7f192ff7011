// The page holds nothing that matters, so a new one is the remedy for whatever befalls it.
import { type BrowserWindow, dialog } from 'electron';
import { attempt, notify } from '../state/journal.js';

/** A page that crashes again this soon is not reloaded unasked, or it could do so for ever. */
const CRASH_LOOP_MILLISECONDS = 5000;

const detail = 'Your work is safe, and running jobs go on.';

export function supervisePage(window: BrowserWindow): void {
  const { webContents } = window;
  let lastCrash = -Infinity;
  let wasStuck = false;
  /** Takes the question back. */
  let asking: AbortController | undefined;

  async function reload(reason: string): Promise<void> {
    const again = !wasStuck && performance.now() - lastCrash < CRASH_LOOP_MILLISECONDS;
    const cause = wasStuck ? 'was stuck' : `crashed (${reason})`;
    lastCrash = performance.now();
    wasStuck = false;
    asking?.abort();
    if (again) {
      const message = 'The window keeps crashing';
      await dialog.showMessageBox(window, { type: 'error', message, detail, buttons: ['Reload'] });
    }
    notify('warning', `The window ${cause} and was reloaded. Nothing was lost.`);
    // Chromium is still tearing the old process down while its event is handled.
    setImmediate(() => window.isDestroyed() || window.reload());
  }

  async function offerReload(): Promise<void> {
    asking = new AbortController();
    const { response } = await dialog
      .showMessageBox(window, {
        type: 'warning',
        message: 'The window does not answer',
        detail,
        buttons: ['Reload', 'Wait'],
        cancelId: 1,
        signal: asking.signal,
      })
      .finally(() => (asking = undefined));
    wasStuck = response === 0;
    if (wasStuck) webContents.forcefullyCrashRenderer();
  }

  webContents
    .on(
      'render-process-gone',
      (_event, { reason }) => reason === 'clean-exit' || attempt(() => reload(reason)),
    )
    .on('unresponsive', () => asking ?? attempt(offerReload))
    .on('responsive', () => asking?.abort());
}
