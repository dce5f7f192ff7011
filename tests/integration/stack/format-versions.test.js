// The fixtures were written by the release that brought each version, and are never written again.
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '#out/stack/project/open.js';
import { temporaryFolder } from '../../support/folders.js';
import { stackRunner } from './support.js';

const run = stackRunner();

test('a project of version 1 opens with all it holds, and its work still counts', async () => {
  const folder = temporaryFolder();
  cpSync(new URL('../../fixtures/project-v1', import.meta.url), folder, { recursive: true });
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
  const folder = temporaryFolder();
  cpSync(new URL('../../fixtures/project-v1/images', import.meta.url), join(folder, 'images'), {
    recursive: true,
  });
  const path = join(folder, 'handiwork.stillstack');
  cpSync(new URL('../../fixtures/project-v2/handiwork.stillstack', import.meta.url), path);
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
