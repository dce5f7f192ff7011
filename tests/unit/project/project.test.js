import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withFingerprints } from '#out/stack/project/fingerprint.js';
import { openProject } from '#out/stack/project/open.js';
import { relinkProject } from '#out/stack/project/relink.js';
import { ProjectSaver, saveProject } from '#out/stack/project/save.js';
import { currentSolve } from '#out/stack/project/solve.js';
import { temporaryFolder } from '../../support/folders.js';
import { snapshot } from '../../support/snapshot.js';
import { put, savedProject } from './support.js';

const posixOnly = test.skipIf(process.platform === 'win32');

test('a project opens as it was saved, and stores no absolute path', async () => {
  const root = temporaryFolder();
  const { project, path } = await savedProject(root);
  expect(await openProject(path)).toEqual({ project, problems: [] });
  const text = fs.readFileSync(path, 'utf8');
  expect(text).not.toContain(root);
  expect(JSON.parse(text).frames[1].path).toBe('images/b ü.jpg');
});

describe('moved files', () => {
  test('a copy of the folder uses its own images and keeps the result', async () => {
    const root = temporaryFolder();
    const { folder, alignment } = await savedProject(root);
    fs.cpSync(folder, join(root, 'copy'), { recursive: true });
    const { project, problems } = await openProject(join(root, 'copy', 'work.stillstack'));
    expect(problems).toEqual([]);
    expect(project.frames[0].path).toBe(join(root, 'copy', 'images', 'a.jpg'));
    expect(currentSolve(project).alignment).toEqual(alignment);
  });

  test('images renamed within the project folder are found unasked', async () => {
    const { path, folder, images } = await savedProject(temporaryFolder());
    fs.renameSync(images[0], join(folder, 'first.jpg'));
    const { project, problems } = await openProject(path);
    expect(problems).toEqual([]);
    expect(project.frames[0].path).toBe(join(folder, 'first.jpg'));
  });

  test('missing images are named, and relinked by content rather than by name', async () => {
    const root = temporaryFolder();
    const { path, folder, images, alignment } = await savedProject(root);
    const archive = join(root, 'archive');
    put(join(archive, 'a.jpg'), 'image 9');
    fs.renameSync(join(folder, 'images'), join(archive, 'deeper'));
    fs.rmSync(join(archive, 'deeper', 'c.jpg'));
    const opened = await openProject(path);
    expect(opened.problems).toEqual(images.map((image) => ({ path: image, problem: 'missing' })));

    const { project, problems } = await relinkProject(opened.project, archive);
    expect(problems).toEqual([{ path: images[2], problem: 'missing' }]);
    expect(project.frames[0].path).toBe(join(archive, 'deeper', 'a.jpg'));
    expect(currentSolve(project).alignment).toEqual(alignment);
  });

  posixOnly('a project reached through a link finds images outside its folder', async () => {
    const root = temporaryFolder();
    const { project } = await savedProject(root);
    fs.mkdirSync(join(root, 'far', 'down'), { recursive: true });
    fs.symlinkSync(join(root, 'far', 'down'), join(root, 'link'));
    await saveProject(join(root, 'link', 'p.stillstack'), project);
    for (const folder of ['link', 'far/down']) {
      expect((await openProject(join(root, folder, 'p.stillstack'))).problems).toEqual([]);
    }
  });
});

describe('the result', () => {
  test('lapses when an image changes, even with its size and date kept', async () => {
    const { path, images } = await savedProject(temporaryFolder());
    const { atimeMs, mtimeMs, ctimeMs } = fs.statSync(images[1]);
    fs.writeFileSync(images[1], 'image 7');
    // The disk's clock may not have ticked yet.
    do fs.utimesSync(images[1], atimeMs / 1000, mtimeMs / 1000);
    while (fs.statSync(images[1]).ctimeMs === ctimeMs);
    const { project, problems } = await openProject(path);
    expect(problems).toEqual([{ path: images[1], problem: 'changed' }]);
    expect(currentSolve(await withFingerprints(project))).toBeUndefined();
  });

  test.each([
    ['settings', (project) => (project.settings.model = 'rigid'), false],
    ['an area', (project) => project.settings.ignore.push(project.settings.crop), false],
    ['the order', (project) => project.frames.reverse(), false],
    ['an exclusion', (project) => (project.frames[2].excluded = false), false],
    ['the mask', (project) => put(project.settings.mask, 'another mask'), false],
    ['an excluded image', (project) => put(project.frames[2].path, 'another image'), true],
    ['export settings', (project) => (project.exportSettings.quality = 50), true],
  ])('after a change of %s', async (_, change, holds) => {
    const { project } = await savedProject(temporaryFolder());
    change(project);
    expect(currentSolve(await withFingerprints(project)) !== undefined).toBe(holds);
  });
});

test.each([
  ['newer', (text) => text.replace('"version": 1', '"version": 4'), /newer Stillstack \(format version 4/],
  ['cut short', (text) => text.slice(0, 900), /damaged.*not complete JSON/],
  ['empty', () => '', /damaged/],
  ['one digit off', (text) => text.replace('1.25', '1.26'), /damaged.*checksum/],
  ['out of range', (text) => text.replace('"quality": 95', '"quality": 950'), /exportSettings\.quality/],
  ['other JSON', () => '{"frames": []}', /not a Stillstack project/],
  ['a JPEG', () => Buffer.from([0xff, 0xd8, 0xff, 0xe0]), /not UTF-8 text/],
])('a file that is %s is refused and left untouched', async (_, spoil, message) => {
  const { project, path, folder } = await savedProject(temporaryFolder());
  fs.writeFileSync(path, spoil(fs.readFileSync(path, 'utf8')));
  const before = snapshot(folder);
  for (const use of [() => openProject(path), () => saveProject(path, project)]) {
    const error = await use().catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
    expect(error.message).toContain(path);
  }
  expect(snapshot(folder)).toEqual(before);
});

test.each(['utf8', 'utf16le'])('a project saved by an editor as %s with a mark opens', async (encoding) => {
  const { project, path } = await savedProject(temporaryFolder());
  fs.writeFileSync(path, `\ufeff${fs.readFileSync(path, 'utf8').replaceAll('\n', '\r\n')}`, encoding);
  expect((await openProject(path)).project).toEqual(project);
});

posixOnly('a frame that is a pipe counts as missing instead of being read for ever', async () => {
  const { path, images } = await savedProject(temporaryFolder());
  fs.rmSync(images[0]);
  execFileSync('mkfifo', [images[0]]);
  expect((await openProject(path)).problems).toEqual([{ path: images[0], problem: 'missing' }]);
});

test('opening writes nothing, whatever folders the project names', async () => {
  const root = temporaryFolder();
  const { project, path, images } = await savedProject(root);
  const exports = [{ path: join(root, 'elsewhere'), key: '0'.repeat(64), finished: false, files: [] }];
  await saveProject(path, { ...project, exports });
  fs.renameSync(images[0], `${images[0]}.moved`);
  const before = snapshot(root);
  await openProject(path);
  expect(snapshot(root)).toEqual(before);
});

test('background saves end with the newest, and report a failure', async () => {
  const { project, path, folder } = await savedProject(temporaryFolder());
  const errors = [];
  const saver = new ProjectSaver(path, (error) => errors.push(error));
  for (const levels of [1, 2, 3]) saver.save({ ...project, settings: { ...project.settings, levels } });
  await saver.flush();
  expect((await openProject(path)).project.settings.levels).toBe(3);

  fs.writeFileSync(path, 'something else');
  saver.save(project);
  await saver.flush();
  fs.rmSync(folder, { recursive: true });
  saver.save(project);
  await saver.flush();
  expect(errors).toMatchObject([{ name: 'InputError' }, { name: 'OutputError' }]);
});
