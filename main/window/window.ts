import { BrowserWindow, nativeTheme, screen } from 'electron';
import { join } from 'node:path';
import { preferences } from '../storage/preferences.js';
import { PAGE_URL } from './page-protocol.js';
import { MIN_SIZE, placeWindow } from './placement.js';
import { supervisePage } from './supervise-page.js';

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
  supervisePage(created);
  void created.loadURL(PAGE_URL).catch(() => {
    // A reload or a crash cut the load short, and another one follows.
  });
  return created;
}
