import { join } from 'node:path';
import { build } from 'vite';
import { BROWSERS } from '../../support/browsers.js';
import { lacks } from '../../support/tools.js';
import { expect, test } from './support.js';

async function logged(page, text) {
  const logWith = (wanted) => {
    const log = document.querySelector('ol').textContent;
    return (log.includes(wanted) || log.includes('Failed')) && log;
  };
  const log = await page.waitForFunction(logWith, { polling: 'mutation' }, text);
  expect(await log.jsonValue()).not.toContain('Failed');
}

async function pictureAfter(page, text) {
  await logged(page, text);
  await page.waitForSelector('fieldset:enabled');
  return page.$eval('canvas', async (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return new Uint8Array(await crypto.subtle.digest('SHA-1', data)).join();
  });
}

for (const [index, program] of BROWSERS.entries()) {
  for (const mode of ['isolated', 'ordinary']) {
    // Each browser and each kind of page gets both the server and a build.
    const dev = (mode === 'isolated') === (index === 0);

    test(`${program}, ${mode}: the example stops a filter and keeps the picture`, async ({
      installed,
      project,
      visit,
    }, info) => {
      test.skip(lacks(program));
      const root = project(join(installed, 'node_modules/stillstack/examples/photon'));
      if (!dev) await build({ root, logLevel: 'warn' });
      const page = await visit(program, root, { dev, mode });
      await logged(page, mode === 'isolated' ? 'has shared memory' : 'has no shared memory');
      const original = await pictureAfter(page, 'Loaded');
      await page.click('[value=sepia]');
      const sepia = await pictureAfter(page, 'Sepia is done');
      expect(sepia).not.toBe(original);

      await page.reload();
      await pictureAfter(page, 'Loaded');
      await page.click('[value=oil]');
      await logged(page, 'Pass 1');
      await page.click('#stop');
      expect(await pictureAfter(page, 'Stopped')).toBe(original);
      await page.click('[value=sepia]');
      expect(await pictureAfter(page, 'Sepia is done')).toBe(sepia);
      await page.screenshot({ path: info.outputPath('example.png') });
    });
  }
}
