// One program, bundled from the packed tarball as docs/browsers.md says.
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';
import { run } from '../../../scripts/setup/run.js';
import { ISOLATION } from '../../support/browsers.js';
import { lacks } from '../../support/tools.js';
import { expect, test } from './support.js';

const CONSUMER = new URL('consumer', import.meta.url);
const FOUND = { stopped: true, stops: 1, answers: 30, counter: 15, shared: [5000, 6] };
const MAX_GZIPPED_BYTES = 30_000;

const withVite = (root, config) => vite({ root, logLevel: 'warn', ...config });

async function withEsbuild(root, options) {
  await esbuild({
    absWorkingDir: root,
    entryPoints: { main: 'main.js', tasks: 'tasks.js', 'stillstack-worker': 'stillstack/threads/worker' },
    bundle: true,
    format: 'esm',
    outdir: 'dist',
    minify: true,
    ...options,
  });
  cpSync(join(root, 'index.html'), join(root, 'dist/index.html'));
}

const foundOn = async (page) =>
  JSON.parse(await (await page.waitForSelector('output:not(:empty)')).evaluate((it) => it.textContent));

test.describe('on a page', () => {
  test.skip(lacks('chromium'));

  const WAYS = {
    "Vite's server": async () => ({ dev: true }),
    'a Vite build': async (root) => void (await withVite(root)),
    esbuild: withEsbuild,
    'esbuild with splitting': (root) => withEsbuild(root, { splitting: true }),
  };
  for (const [way, prepare] of Object.entries(WAYS)) {
    test(`${way} works with and without isolation`, async ({ project, visit }) => {
      const root = project(CONSUMER);
      const options = await prepare(root);
      expect(await foundOn(await visit('chromium', root, { ...options, headers: ISOLATION }))).toEqual(FOUND);
      expect(await foundOn(await visit('chromium', root, options))).toEqual({
        ...FOUND,
        shared: expect.stringMatching(/^A channel needs shared memory/),
      });
    });
  }

  test('a forgotten plugin or entry point is named', async ({ project, visit }) => {
    const root = project(CONSUMER);
    await withVite(root, { configFile: false });
    expect((await foundOn(await visit('chromium', root))).failed).toMatch(/add the plugin stillstack\/vite/);
    await withEsbuild(root, { entryPoints: ['main.js', 'tasks.js'] });
    expect((await foundOn(await visit('chromium', root))).failed).toMatch(
      /add the entry point stillstack-worker/,
    );
  });

  test('a policy that refuses blob URLs stops nothing by mistake', async ({ project, visit }) => {
    const root = project(CONSUMER);
    writeFileSync(
      join(root, 'main.js'),
      `import { defineModule, spawn } from 'stillstack/threads';
       const { spin } = defineModule(new URL('./tasks.js', import.meta.url));
       const error = await spawn(spin, [() => {}], { runTimeoutMs: 300 }).catch((error) => error);
       document.querySelector('output').textContent = JSON.stringify(error.reason);`,
    );
    await withEsbuild(root);
    const headers = { 'Content-Security-Policy': "default-src 'self'" };
    expect(await foundOn(await visit('chromium', root, { headers }))).toBe('deadline');
  });
});

const FOR_NODE = {
  esbuild: (root) => withEsbuild(root, { platform: 'node' }),
  Vite: (root) => withVite(root, { build: { ssr: 'main.js' }, ssr: { noExternal: true } }),
};
for (const [bundler, bundle] of Object.entries(FOR_NODE)) {
  test(`${bundler}'s bundle for Node runs without the package`, async ({ project, installed }) => {
    const root = project(CONSUMER);
    await bundle(root);
    const elsewhere = `${installed}-${bundler}`;
    renameSync(join(root, 'dist'), elsewhere);
    try {
      writeFileSync(join(elsewhere, 'package.json'), '{ "type": "module" }');
      expect(JSON.parse(run(process.execPath, ['main.js'], { cwd: elsewhere, stdio: 'pipe' }))).toEqual(
        FOUND,
      );
    } finally {
      rmSync(elsewhere, { recursive: true });
    }
  });
}

test('the whole library is at most 30 kB gzipped', async ({ project }) => {
  const root = project(CONSUMER);
  writeFileSync(join(root, 'main.js'), "export * from 'stillstack/threads';");
  await withEsbuild(root);
  expect(gzipSync(readFileSync(join(root, 'dist/main.js'))).length).toBeLessThanOrEqual(MAX_GZIPPED_BYTES);
});
