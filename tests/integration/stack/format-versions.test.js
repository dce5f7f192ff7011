// The fixtures were written by the release that brought each version, and are never written again.
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { align } from '#out/stack/library.js';
import { openProject } from '#out/stack/project/open.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { stackRunner } from './support.js';

const run = stackRunner();

/** Gives a folder with these fixtures beside the images of version 1. */
function folderWith(...names) {
  const folder = temporaryFolder();
  const fixture = (name) => new URL(`../../fixtures/${name}`, import.meta.url);
  cpSync(fixture('project-v1'), folder, { recursive: true });
  for (const name of names) cpSync(fixture(name), join(folder, basename(name)));
  return folder;
}

const causesOf = ({ frames }) => frames.map(({ cause }) => cause);

test('a project of version 1 opens with all it holds, and its work still counts', async () => {
  const folder = folderWith();
  const path = join(folder, 'stack.stillstack');
  const { project, problems } = await openProject(path);
  expect(problems).toEqual([]);
  expect(project).toMatchObject({
    lightFile: join(folder, 'lights.lp'),
    exportSettings: { quality: 90 },
    settings: {
      model: 'rigid',
      mask: join(folder, 'mask.png'),
      crop: { left: 4, top: 4, right: 124, bottom: 92 },
      ignore: [{ left: 4, top: 4, right: 14, bottom: 14 }],
    },
  });

  const { value } = await run({
    inputs: [path],
    outputs: [{ kind: 'transforms', path: join(folder, 'transforms.json') }],
  });
  expect(value.alreadyDone).toBe(true);
  expect(value.frames.map((frame) => basename(frame.path))).toEqual([
    'frame-01.jpg',
    'frame-02.jpg',
    'frame-04.jpg',
  ]);
  expect(value.alignment.reference).toBe(1);
  expect(value.alignment.frames[2].matrix[0][2]).toBe(1.411181445697936);
});

test('a project of version 2 keeps its kind, its picture and what was done by hand', async () => {
  const folder = folderWith('project-v2/handiwork.stillstack');
  const path = join(folder, 'handiwork.stillstack');
  const out = join(folder, 'mean.png');
  const merge = (inputs) =>
    run({
      inputs,
      project: path,
      overwrite: true,
      outputs: [{ kind: 'merged', path: out, settings: { kind: 'mean' } }],
    });

  const { value, jobs, log } = await merge([]);
  expect(jobs).not.toContain('align');
  expect(log).toContain('brush strokes: 1');
  expect(value.alignment.frames[1].matrix[0][2]).toBe(5);
  expect(value.alignment.frames[2].matrix[0][2]).toBe(0);
  expect((await merge([join(folder, 'images')])).value.alignment.frames[1].matrix[0][2]).toBe(5);
  expect((await openProject(path)).project).toMatchObject({
    kind: 'burst',
    merge: { kind: 'mean', reject: 3 },
    frames: [{}, { manual: { how: 'nudged' } }, { manual: { how: 'unmoved' } }, { strokes: [{ radius: 8 }] }],
  });
});

test('flags of version 2 get their causes, and the project’s outputs stay current', async () => {
  const folder = folderWith('project-v2/flagged.stillstack', 'project-v2/flagged.json');
  const path = join(folder, 'flagged.stillstack');
  const { value } = await run({
    inputs: [path],
    outputs: [{ kind: 'transforms', path: join(folder, 'flagged.json') }],
  });
  expect(value.alreadyDone).toBe(true);
  expect(causesOf(value.alignment)).toEqual([undefined, 'parts-disagree', undefined, undefined, 'unmatched']);
});

test('a project of version 3 keeps its causes, white balances and look, and its work still counts', async () => {
  const path = join(folderWith('project-v3/stack.stillstack'), 'stack.stillstack');
  const { value } = await run({ inputs: [path] });
  expect(value.alreadyDone).toBe(true);
  expect(causesOf(value.alignment).at(-1)).toBe('unmatched');
  expect((await openProject(path)).project).toMatchObject({
    exportSettings: { whiteBalance: 'shot' },
    merge: { whiteBalance: 3200, exposure: -0.5, shadows: 40 },
  });
});

test('causes stay out of --json, transforms and the library', async () => {
  const folder = folderWith();
  const [images, blank, transforms] = ['images', 'mask.png', 'new.json'].map((name) => join(folder, name));
  const { stdout } = await runCli(['align', images, blank, '--json', '--save-transforms', transforms]);
  const written = [stdout, readFileSync(transforms, 'utf8')].map((text) => JSON.parse(text));
  expect(written.map(({ version }) => version)).toEqual([1, 1]);
  for (const { frames } of [...written, await align([images, blank])]) {
    expect(Object.keys(frames[4])).toEqual([
      'file',
      'width',
      'height',
      'matrix',
      'status',
      'error',
      'reason',
    ]);
  }
});
