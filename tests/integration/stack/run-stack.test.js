import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { openProject } from '#out/stack/project/open.js';
import { saveProject } from '#out/stack/project/save.js';
import { claimProject } from '#out/stack/project/claim.js';
import { temporaryFolder } from '../../support/folders.js';
import { writeTimes } from '../../support/resumed.js';
import { snapshot } from '../../support/snapshot.js';
import { sharedSample, stackRunner } from './support.js';

const copySample = sharedSample();
const copyLongSample = sharedSample({ frames: 60 });
const run = stackRunner();

const copiesIn = (path) => ({ kind: 'copies', path, settings: {} });
const transformsIn = (path) => ({ kind: 'transforms', path });

function setUp(copy = copySample) {
  const root = temporaryFolder();
  const photos = copy(join(root, 'photos'));
  const out = join(root, 'out');
  const plan = { inputs: [photos], project: join(root, 'p.stillstack') };
  const saving = { ...plan, outputs: [copiesIn(out), transformsIn(join(out, 't.json'))] };
  return { root, photos, out, plan, saving, frame: (number) => join(photos, `frame-0${number}.jpg`) };
}

const stopAt = (type) => (event, handle) => event.type === type && handle.stop();
const refusal = (message) => ({ failure: { message: expect.stringMatching(message) } });

test('progress runs through all the jobs without going back', async () => {
  const { value, of } = await run(setUp().saving);
  const shares = of('progress').map(({ done }) => done);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBeCloseTo(1);
  expect(value.exports[0].written).toHaveLength(4);
});

test.each(['resume', 'stop'])('a pause between jobs holds the run until a %s', async (action) => {
  const { plan } = setUp();
  let paused;
  const running = run(plan, (event, handle, jobs) => {
    if (paused || event.stage !== 'Checking files') return;
    handle.pause();
    paused = { handle, jobs };
  });
  await vi.waitUntil(() => paused, 60_000);
  await run(setUp().plan);
  expect(paused.jobs).toEqual(['find']);
  paused.handle[action]();
  expect((await running).status).toBe(action === 'resume' ? 'done' : 'stopped');
});

test('the reference may be given by name or path, and must be in the stack', async () => {
  const { photos, frame } = setUp();
  for (const referenceFile of ['frame-03.jpg', frame(3)]) {
    expect((await run({ inputs: [photos], referenceFile })).value.alignment.reference).toBe(2);
  }
  expect(await run({ inputs: [photos], referenceFile: 'x.jpg' })).toMatchObject(refusal('x.jpg is not one'));
});

describe('run again with a project', () => {
  test('goes on from a checkpoint to the result of an unbroken run', async () => {
    const { plan } = setUp(copyLongSample);
    const unbroken = await run({ inputs: plan.inputs });
    expect((await run(plan, stopAt('checkpoint'))).status).toBe('stopped');
    const resumed = await run({ ...plan, inputs: [] });
    expect(resumed.value.alignment).toEqual(unbroken.value.alignment);
    expect(resumed.of('iteration').length).toBeLessThan(unbroken.of('iteration').length);
  });

  test('neither solves nor writes what is done, even in a copy of the folder', async () => {
    const { root, saving } = setUp();
    const first = await run(saving);
    const copy = temporaryFolder();
    fs.cpSync(root, copy, { recursive: true });
    const inCopy = (value) => JSON.parse(JSON.stringify(value, (_, x) => x?.replace?.(root, copy) ?? x));
    const again = await run(inCopy(saving));
    expect(again.jobs).toEqual(['find', 'check-export']);
    expect(again.value).toMatchObject({ alreadyDone: true, frames: inCopy(first.value.frames) });
    expect(inCopy(again.value.alignment)).toEqual(inCopy(first.value.alignment));
  });

  test('writes only the files that a stopped export left out, or that were deleted', async () => {
    const { root, out, saving } = setUp(copyLongSample);
    expect((await run(saving, stopAt('file-written'))).status).toBe('stopped');
    const times = writeTimes(
      out,
      fs.readdirSync(out).filter((name) => name.endsWith('.jpg')),
    );
    const resumed = await run(saving);
    expect(resumed.jobs).toEqual(['find', 'check-export', 'export']);
    expect(
      writeTimes(
        out,
        times.map(([name]) => name),
      ),
    ).toEqual(times);

    fs.rmSync(join(out, 'frame-02.jpg'));
    expect((await run(saving)).value.exports[0].written).toEqual([join(out, 'frame-02.jpg')]);
    await run({ inputs: saving.inputs, outputs: [copiesIn(join(root, 'unbroken'))] });
    expect(snapshot(out)).toMatchObject(snapshot(join(root, 'unbroken')));
  });

  test('names a changed image and starts afresh', async () => {
    const { plan, frame } = setUp();
    await run(plan);
    fs.copyFileSync(frame(3), frame(2));
    const again = await run(plan);
    expect(again.log).toContain(`Changed since the project was saved: ${frame(2)}`);
    expect(again.value.alignment).toEqual((await run({ inputs: plan.inputs })).value.alignment);
  });

  test('with no inputs, uses its settings and exclusions, names missing images and relinks', async () => {
    const { plan, photos } = setUp();
    await run({ ...plan, settings: { model: 'rigid' } });
    const { project } = await openProject(plan.project);
    project.frames[3].excluded = true;
    await saveProject(plan.project, project);
    const alone = { ...plan, inputs: [] };
    expect((await run(alone)).value).toMatchObject({ settings: { model: 'rigid' }, frames: { length: 3 } });

    const relink = temporaryFolder();
    fs.renameSync(photos, join(relink, 'moved'));
    expect(await run(alone)).toMatchObject(refusal(/missing: .*frame-01\.jpg, .*frame-03\.jpg\./));
    expect((await run({ ...alone, relink })).value.alreadyDone).toBe(true);
    expect((await run(alone)).value.frames[0].path).toBe(join(relink, 'moved', 'frame-01.jpg'));
  });

  test('takes the project as its only input, and overlooks it among images', async () => {
    const { plan, frame } = setUp();
    await run(plan);
    expect((await run({ inputs: [plan.project] })).value.alreadyDone).toBe(true);
    expect(
      (await run({ ...plan, inputs: [...[1, 2, 3, 4].map(frame), plan.project] })).value.alreadyDone,
    ).toBe(true);
  });

  test('keeps the earlier result when the new settings are a mistake', async () => {
    const { root, plan } = setUp();
    await run(plan);
    const before = snapshot(root);
    const crop = { left: 5000, top: 0, right: 6000, bottom: 10 };
    expect((await run({ ...plan, settings: { crop } })).failure.kind).toBe('input');
    expect(snapshot(root)).toEqual(before);
  });

  test('never writes to the folders that the project names', async () => {
    const { root, out, plan, saving } = setUp();
    await run(saving);
    fs.rmSync(out, { recursive: true });
    expect((await run({ ...plan, inputs: [] })).status).toBe('done');
    expect(fs.readdirSync(root).sort()).toEqual(['p.stillstack', 'photos']);
  });
});

describe('stale outputs', () => {
  test.each([
    ['other settings', ({ saving }) => (saving.settings = { reference: 1 })],
    ['other export settings', ({ saving }) => (saving.outputs[0].settings.quality = 40)],
    ['a changed image', ({ frame }) => fs.copyFileSync(frame(3), frame(2))],
    ['an edited output', ({ out }) => fs.appendFileSync(join(out, 'frame-02.jpg'), 'retouched')],
  ])('after %s are refused before loading, and replaced when asked', async (_, change) => {
    const setting = setUp();
    const { root, out, saving } = setting;
    await run(saving);
    change(setting);
    const before = snapshot(root);
    expect(await run(saving)).toMatchObject({
      ...refusal(/exists? already/),
      jobs: ['find', 'check-export'],
    });
    expect(snapshot(root)).toEqual(before);

    await run({ ...saving, overwrite: true });
    const replaced = snapshot(out);
    fs.rmSync(out, { recursive: true });
    await run({ ...saving, project: undefined });
    expect(replaced).toEqual(snapshot(out));
  });

  test('that are no part of the new export are named', async () => {
    const { saving, frame } = setUp();
    await run(saving);
    fs.rmSync(frame(4));
    const { log } = await run({ ...saving, overwrite: true });
    expect(log).toContain(`Missing from the stack: ${frame(4)}`);
    expect(log).toMatch(/no part of this one: frame-04\.jpg/);
  });
});

test.each([
  ['images onto the inputs', ({ photos }) => ({ outputs: [copiesIn(photos)] }), /frame-01/],
  ['transforms onto an input', ({ frame }) => ({ outputs: [transformsIn(frame(1))] }), /needs that file/],
  [
    'transforms onto the project',
    ({ plan }) => ({ outputs: [transformsIn(plan.project)] }),
    /needs that file/,
  ],
  [
    'transforms below a file',
    ({ frame }) => ({ outputs: [transformsIn(join(frame(1), 't.json'))] }),
    /Cannot write/,
  ],
  ['an image as the project', ({ frame }) => ({ project: frame(1) }), /not a Stillstack project/],
])('%s: refused before loading, even with overwrite', async (_, mistake, message) => {
  const setting = setUp();
  const before = snapshot(setting.root);
  const outcome = await run({ ...setting.plan, ...mistake(setting), overwrite: true });
  expect(outcome).toMatchObject(refusal(message));
  expect(outcome.jobs).not.toContain('load');
  expect(snapshot(setting.root)).toEqual(before);
});

test('a project that another runner holds is refused', async () => {
  const { plan } = setUp();
  const claim = await claimProject(plan.project);
  expect(await run(plan)).toMatchObject({ ...refusal('in use by process'), jobs: [] });
  await claim.release();
});

test('a run whose claim is taken over writes no more', async () => {
  const { root, saving } = setUp();
  const outcome = await run(saving, (event) => {
    if (event.type === 'frame-loaded')
      fs.rmSync(join(root, '.p.stillstack.claim'), { recursive: true, force: true });
  });
  expect(outcome).toMatchObject(refusal('in use by another runner'));
  expect(outcome.jobs).not.toContain('export');
});
