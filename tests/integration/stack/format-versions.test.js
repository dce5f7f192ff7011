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
