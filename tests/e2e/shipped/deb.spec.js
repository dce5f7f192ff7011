// Installs the .deb that `npm run dist` made, uses it, and removes it.
import { FuseV1Options as Fuse, FuseVersion, flipFuses, getCurrentFuseWire } from '@electron/fuses';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { isOnPath, manifest, ROOT, run } from '../../../scripts/setup/run.js';
import { compileAssemblyScript } from '../../support/compile-wasm.js';
import { expect, test } from '../../support/electron.js';
import { saveDng, toSharp, waves } from '../../support/images.js';
import { lacks } from '../../support/tools.js';
import { expectTrueMotions } from './truth.js';

const HOME = '/opt/Stillstack';
const APP = `${HOME}/stillstack-app`;
const COMMAND = '/usr/bin/stillstack';

const output = (program, ...args) => run(program, args, { stdio: 'pipe' });
const apt = (...args) => output('apt-get', '--yes', '--no-install-recommends', ...args);
const read = (path) => fs.readFileSync(path, 'utf8');

/** A user with no display, whose home is `folder`. */
const userIn = (folder) => ({ cwd: folder, env: { PATH: process.env.PATH, HOME: folder }, encoding: 'utf8' });

function commandIn(folder) {
  return (...args) => {
    const { status, stdout, stderr } = spawnSync(COMMAND, args, userIn(folder));
    expect(status, stderr).toBe(0);
    return stdout;
  };
}

const canInstall = process.getuid?.() === 0 && isOnPath('apt-get') && !fs.existsSync(HOME);
test.skip(!canInstall && !process.env.CI, 'Needs root, apt, and no Stillstack installed already.');

let installedFiles;

test.beforeAll(() => {
  expect(canInstall, 'root, apt, and no Stillstack installed already').toBe(true);
  const deb = fs.readdirSync(join(ROOT, 'dist')).find((name) => name.endsWith('.deb'));
  apt('install', join(ROOT, 'dist', deb));
  installedFiles = output('dpkg', '--listfiles', 'stillstack')
    .split('\n')
    .filter((path) => /stillstack/i.test(path));
});

test.afterAll(() => {
  if (!installedFiles) return;
  apt('purge', 'stillstack');
  expect(installedFiles.filter((path) => fs.lstatSync(path, { throwIfNoEntry: false }))).toEqual([]);
});

test('the desktop knows the app and its projects, and the licences are there', () => {
  const entry = read('/usr/share/applications/stillstack.desktop');
  expect(entry).toContain(`Exec=${APP} %F\n`);
  expect(entry).toContain('MimeType=application/x-stillstack;');
  expect(read('/usr/share/mime/globs')).toContain('application/x-stillstack:*.stillstack');
  expect(installedFiles).toContain('/usr/share/icons/hicolor/scalable/apps/stillstack.svg');

  const notices = read(`${HOME}/resources/THIRD-PARTY-NOTICES.txt`);
  const named = [
    ...Object.keys(manifest.dependencies),
    'react-dom',
    'libvips',
    'LibRaw',
    'GNU LESSER GENERAL',
  ];
  expect(named.filter((name) => !notices.includes(name))).toEqual([]);
  expect(installedFiles.filter((path) => path.includes('sharp-linux'))).toEqual([]);
});

test('the fuses are hardened', async () => {
  const wire = await getCurrentFuseWire(APP);
  const states = {
    RunAsNode: '0',
    EnableNodeOptionsEnvironmentVariable: '0',
    EnableNodeCliInspectArguments: '0',
    GrantFileProtocolExtraPrivileges: '0',
    EnableEmbeddedAsarIntegrityValidation: '1',
    OnlyLoadAppFromAsar: '1',
  };
  for (const [name, state] of Object.entries(states)) {
    expect(String.fromCharCode(wire[Fuse[name]]), name).toBe(state);
  }
});

test('the app aligns, exports and merges', async ({ launch, folder }) => {
  // Playwright answers native dialogs through Node's inspector, so it gets a copy with that one fuse on.
  const installed = `${APP}-inspectable`;
  fs.copyFileSync(APP, installed);
  try {
    await flipFuses(installed, { version: FuseVersion.V1, [Fuse.EnableNodeCliInspectArguments]: true });
    const [photos, copies] = [join(folder, 'photos'), join(folder, 'copies')];
    commandIn(folder)('sample', photos);
    const { app, page, answerOpen, answerSave } = await launch({ installed, args: [photos] });
    expect(await app.evaluate(({ app }) => app.getAppPath())).toBe(`${HOME}/resources/app.asar`);
    const isStandIn = (await app.evaluate(() => process.versions.electron)).startsWith('33.');
    expect(output('dpkg-query', '--show', 'stillstack').includes('test-build')).toBe(isStandIn);

    const button = (name) => page.getByRole('button', { name, exact: true });
    await button('Align').click();
    await expect(page.getByTestId('stack-status')).toHaveText('Aligned');
    await answerOpen(copies);
    await button('Export').click();
    await button('Choose folder and export').click();
    await expect(button('Show in folder')).toBeVisible();

    const { frames } = JSON.parse(commandIn(folder)('align', '--json', copies));
    expect(frames.map(({ matrix }) => matrix[0][2])).toEqual(Array(12).fill(expect.closeTo(0, 0)));

    const [bracket, picture] = [join(folder, 'bracket'), join(folder, 'fused.jpg')];
    commandIn(folder)('sample', '--kind', 'bracket', bracket);
    await answerOpen(bracket);
    await button('Open another folder').click();
    await button('Fuse exposures').click();
    await answerSave(picture);
    await button('Save picture').click();
    await expect(page.getByRole('status')).toContainText('Saved fused.jpg');
    const { width, height } = await sharp(picture).metadata();
    expect({ width, height }).toEqual({ width: 960, height: 720 });
  } finally {
    fs.rmSync(installed);
  }
});

test('the command aligns with no display, for an ordinary user, and says nothing but its results', ({
  folder,
}) => {
  commandIn(folder)('sample', 'two wörds');
  output('chown', '-R', 'nobody', folder);
  const nobody = { ...userIn(folder), uid: fs.statSync(folder).uid };
  const { status, stdout, stderr } = spawnSync(COMMAND, ['align', '--json', 'two wörds'], nobody);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expectTrueMotions(JSON.parse(stdout).frames, join(folder, 'two wörds'));
  expect(spawnSync(COMMAND, ['align', 'nothing'], nobody).status).toBe(2);
});

test('the command ends with status 130 on Ctrl+C', async ({ folder }) => {
  const job = join(ROOT, 'examples/count-primes.js');
  const child = spawn(COMMAND, ['run', job, '1e15'], { ...userIn(folder), detached: true });
  const ended = once(child, 'close');
  await once(child.stderr, 'data');
  process.kill(-child.pid, 'SIGINT');
  expect(await ended).toEqual([130, null]);
});

test('the RAW and HEIC codecs and the WebAssembly instrumenter load from the package', async ({ folder }) => {
  test.skip(lacks('heif-enc'));
  const stillstack = commandIn(folder);
  saveDng(join(folder, 'raw.dng'), 64, 48, () => 0.5);
  await toSharp(waves(3, Uint8Array, { width: 64, height: 48 })).toFile(join(folder, 'waves.png'));
  output('heif-enc', '-o', join(folder, 'phone.heic'), join(folder, 'waves.png'));
  fs.writeFileSync(join(folder, 'still.txt'), '0, 0, 0, 0, 0, 0\n'.repeat(2));
  stillstack('apply', 'still.txt', 'raw.dng', 'phone.heic', '--format', 'png');
  expect(fs.readdirSync(join(folder, 'out'))).toEqual(['phone.png', 'raw.png']);

  fs.writeFileSync(join(folder, 'twice.as'), 'export function twice(x: f64): f64 { return 2 * x; }');
  fs.writeFileSync(join(folder, 'twice.wasm'), await compileAssemblyScript(join(folder, 'twice.as')));
  expect(stillstack('run', 'twice.wasm', '--call', 'twice', '21')).toBe('42\n');
});
