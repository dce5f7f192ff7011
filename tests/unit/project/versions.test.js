import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { UNMOVED } from '#out/messages/alignment.js';
import { whiteBalanceSchema } from '#out/messages/export.js';
import { withCauses } from '#out/stack/earlier-causes.js';
import { readProject } from '#out/stack/project/read.js';
import { saveProject } from '#out/stack/project/save.js';
import { temporaryFolder } from '../../support/folders.js';
import { savedProject } from './support.js';

const FLAG = { status: 'doubtful', reason: 'Any words.', cause: 'faint' };

test.each([
  ['nothing new', 1, () => {}],
  ['a picture', 2, (project) => (project.merge = { kind: 'mean' })],
  [
    'a flagged place by hand',
    2,
    ({ frames }) => (frames[1].manual = { ...UNMOVED, ...FLAG, how: 'refined' }),
  ],
  ['a flagged result', 3, ({ solve }) => Object.assign(solve.alignment.frames[1], FLAG)],
  ['a white balance for copies', 3, ({ exportSettings }) => (exportSettings.whiteBalance = 'daylight')],
  ['a white balance for its picture', 3, (project) => (project.merge = { kind: 'mean', whiteBalance: 3200 })],
  ['a look', 3, (project) => (project.merge = { kind: 'exposure', shadows: 40 })],
])('a project with %s has version %i, and opens whole', async (_, version, change) => {
  const { project, path } = await savedProject(temporaryFolder());
  change(project);
  await saveProject(path, project);
  expect(JSON.parse(readFileSync(path)).version).toBe(version);
  expect(await readProject(path)).toMatchObject(project);
});

test.each([
  [
    'Its parts do not agree on one motion: it may be 2.0 px off. Correcting local motion (--local) may help.',
    'parts-disagree',
  ],
  ['Only its coarse shapes match the other frames: it may be 2.0 px off.', 'only-coarse'],
  ['It matches the other frames only faintly: it may be 2.0 px off.', 'faint'],
  ['It matches nearly as well in another place: it may be 9.0 px off.', 'ambiguous'],
  [
    'Nothing in it matches the other frames: it may be blank, of another scene, or moved too far.',
    'unmatched',
  ],
  ['Its alignment was not finished.', 'unfinished'],
  ['No smooth field brings all its parts into register: it may be 1.5 px off.', 'field-misfits'],
  ['Much of it shows too little to follow its local motion: it may be 1.2 px off.', 'field-unseen'],
  ['It was placed by hand against a frame that is left out or could not be aligned.', 'anchor-lost'],
  ['It is dark.', undefined],
])('the stored reason "%s" gives the cause %s', (reason, cause) => {
  expect(withCauses({ status: 'doubtful', reason }).cause).toBe(cause);
});

test('the results in a checkpoint get their causes, and a stored cause stands', async () => {
  const { project, path } = await savedProject(temporaryFolder());
  const earlier = { status: 'doubtful', reason: 'Only its coarse shapes match the other frames' };
  const stateWith = (result) => ({
    finished: [{ frames: [result] }],
    current: { state: [result, null, { ...earlier, cause: 'faint' }] },
  });
  project.solve.checkpoint = { version: 1, state: stateWith(earlier) };
  await saveProject(path, project);
  expect((await readProject(path)).solve.checkpoint.state).toEqual(
    stateWith({ ...earlier, cause: 'only-coarse' }),
  );
});

test.each([1999, 25001, 'cloudy', null])('the white balance %s is refused with the choices', (value) => {
  expect(whiteBalanceSchema.safeParse(value).error.issues).toMatchObject([
    { message: expect.stringMatching(/shot, daylight.*2000 to 25000 kelvin/) },
  ]);
});
