// The thread library's tests again, in a browser: on a cross-origin isolated page, and on an ordinary one.
import { resolve } from 'node:path';
import { defineBrowserProvider } from '@vitest/browser';
import { buildSync } from 'esbuild';
import { defineConfig } from 'vitest/config';
import { ISOLATION, launch } from './tests/support/browsers.js';
import { lacks } from './tests/support/tools.js';

const browser = process.env.STILLSTACK_BROWSER ?? 'chromium';

// The tests start hundreds of threads, and each would otherwise ask for every file of the library.
const BUNDLE = resolve('out/threads-bundle');
buildSync({
  entryPoints: { index: 'stillstack/threads', 'stillstack-worker': 'stillstack/threads/worker' },
  bundle: true,
  format: 'esm',
  outdir: BUNDLE,
});

/** Vitest's provider for Playwright cannot drive an unpatched Firefox. */
const provider = defineBrowserProvider({
  name: 'puppeteer',
  providerFactory() {
    let launched: ReturnType<typeof launch> | undefined;
    return {
      name: 'puppeteer',
      supportsParallelism: false,
      getCommandsContext: () => ({}),
      async openPage(_session, url) {
        const page = await (await (launched ??= launch(browser))).newPage();
        await page.goto(url, { timeout: 0 });
      },
      close: async () => (await launched)?.close(),
    };
  },
});

const project = (name: string, files: string, headers = {}) => ({
  server: { headers },
  resolve: { alias: { '#out/workers/threads/index.js': `${BUNDLE}/index.js` } },
  optimizeDeps: { include: ['fast-check'] },
  test: {
    name,
    include: [`tests/integration/threads/{${files}}.test.js`],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      api: { host: '127.0.0.1' },
      provider,
      instances: [{ browser }],
    },
  },
});

const ANYWHERE = 'tasks,tokens,scopes,callers';

export default defineConfig({
  test: lacks(browser)
    ? { include: [], passWithNoTests: true }
    : {
        projects: [
          project('isolated', `${ANYWHERE},channels,locks,loops,isolated.browser`, ISOLATION),
          project('ordinary', `${ANYWHERE},ordinary.browser`),
        ],
      },
});
