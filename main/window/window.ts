import { BrowserWindow, dialog, nativeTheme, screen } from 'electron';
import { join } from 'node:path';
import { attempt, notify } from '../state/journal.js';
import { preferences } from '../storage/preferences.js';
import { PAGE_URL } from './page-protocol.js';
import { MIN_SIZE, placeWindow } from './placement.js';

/** A page that crashes again this soon is not reloaded unasked, or it could do so for ever. */
const CRASH_LOOP_MILLISECONDS = 5000;

let window: BrowserWindow | undefined;

/** There is none on macOS after the user has closed it. */
export function currentWindow(): BrowserWindow | undefined {
  return window;
}

/** Brings the window to the front, making it if need be. */
export function showWindow(): BrowserWindow {
  if (!window) return (window = createWindow());
  if (window.isMinimized()) window.restore();
  window.focus();
  return window;
}

function createWindow(): BrowserWindow {
  const saved = preferences.value.window;
  const { workArea } = saved ? screen.getDisplayMatching(saved.bounds) : screen.getPrimaryDisplay();
  const created = new BrowserWindow({
    ...placeWindow(saved?.bounds, workArea),
    minWidth: Math.min(MIN_SIZE.width, workArea.width),
    minHeight: Math.min(MIN_SIZE.height, workArea.height),
    title: 'Stillstack',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#17181a' : '#f4f4f2',
    webPreferences: {
      preload: join(import.meta.dirname, '../preload/index.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (saved?.maximized) created.maximize();
  const rememberPlace = () =>
    preferences.set({ window: { bounds: created.getNormalBounds(), maximized: created.isMaximized() } });
  created.on('resize', rememberPlace).on('move', rememberPlace);
  created.on('page-title-updated', (event) => event.preventDefault());
  created.on('closed', () => (window = undefined));
  reloadAfterCrashes(created);
  void created.loadURL(PAGE_URL).catch(() => {
    // A reload or a crash cut the load short, and another one follows.
  });
  return created;
}

function reloadAfterCrashes(target: BrowserWindow): void {
  let lastCrash = -Infinity;
  target.webContents.on('render-process-gone', (_event, { reason }) =>
    attempt(async () => {
      if (reason === 'clean-exit') return;
      const again = performance.now() - lastCrash < CRASH_LOOP_MILLISECONDS;
      lastCrash = performance.now();
      if (again) {
        const message = 'The window keeps crashing';
        const detail = 'Your work is safe, and running jobs go on.';
        await dialog.showMessageBox(target, { type: 'error', message, detail, buttons: ['Reload'] });
      }
      notify('warning', `The window crashed (${reason}) and was reloaded. Nothing was lost.`);
      // Chromium is still tearing the old process down while this event is handled.
      setImmediate(() => target.isDestroyed() || target.reload());
    }),
  );
}
