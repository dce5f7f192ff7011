import { app, dialog } from 'electron';
import { z } from 'zod';
import { removeLeftovers } from '../stack/files.js';
import { launchPaths, openOrQueue } from './open-paths.js';
import { restoreQueue } from './queue/runner.js';
import { guardQuitting, isQuitting } from './quit.js';
import { engine } from './stack/job.js';
import { openRecent } from './stack/open.js';
import { keepPictureCurrent } from './stack/picture/preview.js';
import { autosaveFolder, recents, showRecents } from './stack/recents.js';
import { superviseEngine } from './stack/recovery.js';
import { attempt, showError } from './state/journal.js';
import { showPreferences } from './storage/preferences.js';
import { storedPath } from './storage/stored-file.js';
import { followStateOnDesktop } from './window/desktop.js';
import { answerPage } from './window/ipc.js';
import { keepMenu } from './window/menu.js';
import { declarePageScheme, servePage } from './window/page-protocol.js';
import { publishChanges } from './window/publish.js';
import { confinePages } from './window/security.js';
import { showWindow } from './window/window.js';

/** macOS hands over a selection one file at a time. */
const GATHER_FILES_MILLISECONDS = 50;

const handoverSchema = z.object({ paths: z.array(z.string()) });

/** Paths from the command line, from the desktop, and from later launches of the app. */
const unopened = launchPaths();

async function start(): Promise<void> {
  process.on('uncaughtException', showError).on('unhandledRejection', showError);
  engine.wake();
  superviseEngine();
  keepPictureCurrent(isQuitting);
  guardQuitting();
  confinePages();
  await servePage();
  showPreferences();
  showRecents();
  answerPage();
  publishChanges();
  followStateOnDesktop();
  keepMenu();
  showWindow();
  app.on('activate', showWindow);

  void attempt(restoreQueue);
  for (const folder of [storedPath(), autosaveFolder()]) void removeLeftovers(folder);
  const { openId } = recents.value;
  if (unopened.length === 0 && openId) void attempt(() => openRecent(openId));
}

function openUnopened(): void {
  if (isQuitting()) return;
  showWindow();
  if (unopened.length > 0) void attempt(() => openOrQueue(unopened.splice(0)));
}

function failToStart(error: Error): void {
  console.error(error);
  dialog.showErrorBox('Stillstack could not start', error.message);
  app.exit(1);
}

if (app.requestSingleInstanceLock({ paths: unopened })) {
  declarePageScheme();
  // Windows shows notifications only for the id that the installer registered.
  if (process.platform === 'win32') app.setAppUserModelId('app.stillstack');
  const started = app.whenReady().then(start);
  started.then(openUnopened, failToStart);
  app.on('second-instance', (_event, _argv, _folder, handover) => {
    unopened.push(...(handoverSchema.safeParse(handover).data?.paths ?? []));
    void started.then(openUnopened);
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    unopened.push(path);
    setTimeout(() => void started.then(openUnopened), GATHER_FILES_MILLISECONDS);
  });
} else {
  app.exit();
}
