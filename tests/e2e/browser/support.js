import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base } from '@playwright/test';
import { createServer, preview } from 'vite';
import { npm, ROOT, run } from '../../../scripts/setup/run.js';
import { launch } from '../../support/browsers.js';

export { expect } from '@playwright/test';

const FOR_THE_EXAMPLE = ['node_modules/@silvia-odwyer/photon', 'node_modules/vite-plugin-wasm'];

export const test = base.extend({
  /** A folder with the packed tarball in its node_modules. The thread library needs no other package. */
  installed: [
    // oxlint-disable-next-line no-empty-pattern -- Playwright reads the pattern.
    async ({}, provide) => {
      const folder = realpathSync(mkdtempSync(join(tmpdir(), 'stillstack-bundles-')));
      npm(['pack', '--ignore-scripts', '--pack-destination', folder], { stdio: 'pipe' });
      const [tarball] = readdirSync(folder);
      mkdirSync(join(folder, 'node_modules/stillstack'), { recursive: true });
      run('tar', ['xzf', tarball, '--strip-components=1', '-C', 'node_modules/stillstack'], { cwd: folder });
      for (const path of FOR_THE_EXAMPLE) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
      writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
      await provide(folder);
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],

  /** Copies a project to where it finds that package. */
  async project({ installed }, provide) {
    await provide((source) => {
      const root = mkdtempSync(join(installed, 'project-'));
      cpSync(source, root, { recursive: true });
      return root;
    });
  },

  browsers: [
    // oxlint-disable-next-line no-empty-pattern -- Playwright reads the pattern.
    async ({}, provide) => {
      const launched = {};
      await provide(async (program) => (launched[program] ??= await launch(program)));
      for (const browser of Object.values(launched)) await browser.close();
    },
    { scope: 'worker' },
  ],

  /** Opens a project's `dist`, or with `dev` its sources, in a browser. */
  async visit({ browsers }, provide) {
    const opened = [];
    await provide(async (program, root, { dev, headers, mode } = {}) => {
      const address = { host: '127.0.0.1', port: 0, ...(headers && { headers }) };
      const config = { root, mode, logLevel: 'warn', server: address, preview: address };
      const server = dev ? await (await createServer(config)).listen() : await preview(config);
      opened.push(server);
      const page = await (await browsers(program)).newPage();
      opened.push(page);
      page.setDefaultTimeout(100_000);
      await page.goto(server.resolvedUrls.local[0]);
      return page;
    });
    for (const each of opened.reverse()) await each.close();
  },
});
