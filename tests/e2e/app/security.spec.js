import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../../scripts/setup/run.js';
import { idle, send, stateOf } from '../../support/bridge.js';
import { expect, test } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';
import { snapshot } from '../../support/snapshot.js';

const SMALL = { width: 320, height: 240, frames: 4 };

test('the page is sandboxed and isolated, runs only its own scripts, and goes nowhere', async ({
  launch,
  folder,
}) => {
  const requests = [];
  const server = createServer((request, response) => response.end(String(requests.push(request.url))));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve).unref());
  const { port } = server.address();
  const web = `http://127.0.0.1:${port}/`;
  const file = pathToFileURL(join(folder, 'private.html')).href;
  writeFileSync(new URL(file), 'private');
  // The server can be reached, so only the app's own guards keep the page from it.
  const { app, page } = await launch({ args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'] });
  await stateOf(page);
  const address = page.url();

  expect(
    await app.evaluate(({ webContents }) => webContents.getAllWebContents()[0].getLastWebPreferences()),
  ).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
    webviewTag: false,
  });
  expect(
    await page.evaluate(() => ['require', 'process', 'Buffer'].filter((name) => name in window)),
  ).toEqual([]);
  expect(await page.evaluate(() => Object.keys(window.stillstack).sort())).toEqual([
    'drop',
    'inspect',
    'onMenu',
    'onState',
    'platform',
    'send',
    'view',
  ]);

  const violated = (cause) =>
    page.evaluate(`new Promise((resolve) => {
      addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective), { once: true });
      const add = (tag, values) => document.body.append(Object.assign(document.createElement(tag), values));
      setTimeout(() => { ${cause} });
    })`);
  expect(await violated(`add('script', { textContent: 'window.ran = true' })`)).toBe('script-src-elem');
  expect(await violated(`eval('window.ran = true')`)).toBe('script-src');
  expect(await violated(`fetch('${web}')`)).toBe('connect-src');
  expect(await violated(`add('img', { src: '${web}' })`)).toBe('img-src');
  expect(await violated(`add('iframe', { src: '${web}' })`)).toBe('frame-src');
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  expect(await page.evaluate(() => Notification.requestPermission())).toBe('denied');
  expect(await page.evaluate((url) => window.open(url), web)).toBeNull();

  // Beneath the page's policy, the session itself gives nothing but the page's own files.
  const status = (url) =>
    app.evaluate(
      ({ net }, url) =>
        net.fetch(url).then(
          ({ status }) => status,
          () => 'blocked',
        ),
      url,
    );
  expect(await status(address)).toBe(200);
  expect(await status(new URL('..%2fmain%2findex.js', address).href)).toBe(404);
  expect(await status(web)).toBe('blocked');
  expect(await status(file)).toBe('blocked');

  const prevented = await app.evaluate(({ webContents }, url) => {
    const [contents] = webContents.getAllWebContents();
    void contents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
    return new Promise((resolve) =>
      contents.once('will-frame-navigate', (event) => resolve(event.defaultPrevented)),
    );
  }, web);
  expect(prevented).toBe(true);
  expect(app.windows().map((window) => window.url())).toEqual([address]);
  expect(requests).toEqual([]);
  server.close();
});

test('main takes only well-formed messages, from its own window, and no path', async ({ launch, folder }) => {
  await makeSample(folder, SMALL);
  const path = join(folder, 'frame-01.jpg');
  const { app, page } = await launch();
  for (const command of [
    null,
    { type: 'constructor' },
    { type: 'open-files', paths: [path] },
    { type: 'export', directory: folder },
    { type: 'set-settings', settings: { maxIterations: -1 } },
  ]) {
    await expect(page.evaluate((command) => window.stillstack.send(command), command)).rejects.toThrow(
      /malformed/,
    );
  }
  await send(page, 'set-settings', { settings: { mask: path } });
  await send(page, 'open-recent', { id: '../preferences' });
  const view = await page.evaluate(async (path) => {
    await window.stillstack.drop([Object.assign(new File([''], path), { path })], 'open');
    const matrices = [
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    ];
    const grid = { left: 0, top: 0, step: 1, width: 8, height: 8 };
    const request = { blend: 'mean', matrices, grid, tone: { stops: 0, even: false }, frames: [{ path }] };
    return window.stillstack.view([path.slice(-64)], request);
  }, path);
  expect(view).toBeNull();
  const { stack, settings } = await stateOf(page);
  expect(stack).toBeNull();
  expect(settings).not.toHaveProperty('mask');

  const answer = await app.evaluate(
    async ({ BrowserWindow }, [preload, url]) => {
      const stranger = new BrowserWindow({ show: false, webPreferences: { preload } });
      await stranger.loadURL(url);
      return stranger.webContents.executeJavaScript(`stillstack.send({ type: 'open-sample' }).catch(String)`);
    },
    [join(ROOT, 'out/preload/index.cjs'), page.url()],
  );
  expect(answer).toContain('unknown sender');
});

test('odd file names stay text, and opening a project writes nothing beside it', async ({
  launch,
  folder,
}) => {
  test.skip(process.platform === 'win32', 'Windows allows no such names');
  const [sample, photos, copies] = ['sample', '<b>photos', 'copies'].map((name) => join(folder, name));
  const { frames } = await makeSample(sample, SMALL);
  const names = ['<img src=x onerror="window.ran=1">.jpg', '=1+1.jpg', '\u001b[31mred.jpg', 'æøå 写真.jpg'];
  mkdirSync(photos);
  names.forEach((name, index) => copyFileSync(frames[index].path, join(photos, name)));
  writeFileSync(join(photos, '<i>bad.jpg'), 'not an image');
  const { page, answerOpen, answerSave } = await launch({ args: [photos] });
  await idle(page);
  await send(page, 'align');
  await expect(page.getByRole('listbox', { name: 'Frames' })).toContainText(names[0]);
  await expect(page.getByRole('alert')).toContainText('<i>bad.jpg');
  await expect(page.locator('img[src=x], b:has-text("photos"), i:has-text("bad")')).toHaveCount(0);

  await send(page, 'set-export-options', { options: { transforms: 'csv' } });
  await answerOpen(copies);
  await send(page, 'export');
  expect(Object.keys(snapshot(copies)).sort()).toEqual([...names, 'transforms.csv'].sort());
  expect(readFileSync(join(copies, 'transforms.csv'), 'utf8')).not.toMatch(/(^|,)"?=1\+1/m);

  // The project records the export's folder, but that is never a reason to write there.
  await answerSave(join(photos, 'odd.stillstack'));
  await send(page, 'save-project');
  rmSync(copies, { recursive: true });
  const before = snapshot(folder);
  await answerOpen(join(photos, 'odd.stillstack'));
  expect((await send(page, 'open-project')).alignment.finished).toBe(true);
  await send(page, 'resume-interrupted');
  await send(page, 'close-stack');
  expect(snapshot(folder)).toEqual(before);
});
