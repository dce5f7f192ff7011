import { _electron, test as base } from '@playwright/test';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureDisplay } from '../../scripts/setup/display.js';
import { prepareElectron, ROOT_SWITCHES } from '../../scripts/setup/electron.js';
import { ROOT } from '../../scripts/setup/run.js';
import { watchApp } from './post-mortem.js';

export { expect } from '@playwright/test';

/** Keeps Chromium off the network, and lets it draw WebGL in software where there is no GPU. */
export const TEST_SWITCHES = [
  ...ROOT_SWITCHES,
  '--disable-background-networking',
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--enable-unsafe-swiftshader',
];

const remove = (folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 10 });

/** Makes the app's next `dialog[method]` call return `answer` instead of opening. Answers queue up. */
function answerDialog(app, method, answer) {
  return app.evaluate(
    ({ dialog }, [method, answer]) => {
      const original = dialog[method];
      const dialogs = (globalThis.testDialogs ??= { answers: {}, shown: [] });
      const answers = (dialogs.answers[method] ??= []);
      if (answers.push(answer) > 1) return;
      dialog[method] = (...args) => {
        dialogs.shown.push({ method, ...args.at(-1) });
        const next = answers.shift();
        if (answers.length === 0) dialog[method] = original;
        return method.endsWith('Sync') ? next : Promise.resolve(next);
      };
    },
    [method, answer],
  );
}

/** Starts the built app, or an `installed` executable, with a fresh user-data folder unless given `userData`. */
export async function launchApp({ args = [], userData, env, installed } = {}) {
  await ensureDisplay();
  const folder = userData ?? mkdtempSync(join(tmpdir(), 'stillstack-user-data-'));
  const app = await _electron.launch({
    executablePath: installed ?? (await prepareElectron({ announce: false })).executable,
    args: [...TEST_SWITCHES, `--user-data-dir=${folder}`, ...(installed ? [] : [ROOT]), ...args],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined, ...env },
    // Playwright would otherwise force the light theme on the page.
    colorScheme: null,
  });
  const closed = new Promise((resolve) => app.once('close', resolve));
  const page = await app.firstWindow();
  return {
    app,
    page,
    postMortem: watchApp(app, page),
    userData: folder,
    closed,
    answerDialog: (method, answer) => answerDialog(app, method, answer),
    answerOpen: (...filePaths) => answerDialog(app, 'showOpenDialog', { canceled: !filePaths[0], filePaths }),
    answerSave: (filePath = '') => answerDialog(app, 'showSaveDialog', { canceled: !filePath, filePath }),
    answerMessage: (response) => answerDialog(app, 'showMessageBox', { response, checkboxChecked: false }),
    dialogsShown: () => app.evaluate(() => globalThis.testDialogs?.shown ?? []),
    /** Ends the app without its questions, and removes the user-data folder if it was made here. */
    async dispose() {
      await app.evaluate(({ app }) => void setImmediate(() => app.exit())).catch(() => {});
      await closed;
      if (!userData) remove(folder);
    },
  };
}

export const test = base.extend({
  /** An empty folder, removed after the test. */
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  folder: async ({}, provide) => {
    // The temporary folder is behind a link on macOS, and may have a short name on Windows.
    const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'stillstack-test-')));
    await provide(folder);
    remove(folder);
  },
  /** `launchApp`, with every app ended after the test, before `folder` goes. */
  launch: async ({ folder: _folder }, provide, testInfo) => {
    const launched = [];
    await provide(async (options) => {
      launched.unshift(await launchApp(options));
      return launched[0];
    });
    if (testInfo.status !== testInfo.expectedStatus && launched[0])
      writeFileSync(testInfo.outputPath('post-mortem.txt'), await launched[0].postMortem());
    for (const each of launched) await each.dispose();
  },
});
