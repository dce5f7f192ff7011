import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { forkEngineProcess } from '#out/cli/engine-process.js';
import { connectEngine } from '#out/stack/engine/client.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { DEFAULT_ALIGN_SETTINGS as settings } from '#out/messages/align-settings.js';
import { valueOf } from '#out/messages/outcome.js';
import { temporaryFolder } from '../../support/folders.js';
import { saveDng } from '../../support/images.js';
import { copyFrames, sharedSample, worstDistance } from '../../support/stacks.js';

const sample = sharedSample();
const sourcesOf = (paths) => paths.map((path) => ({ path }));
const run = async (engine, ...job) => valueOf(await engine.start(...job).outcome);

/** Starts a job and pauses it before it can have done any work. */
function startPaused(engine, ...job) {
  const handle = engine.start(...job);
  handle.pause();
  return handle;
}

describe.each([
  ['in this process', () => createEngine({ threads: 2 })],
  ['in its own process', () => connectEngine(forkEngineProcess(), { threads: 2 })],
])('an engine %s', (_, create) => {
  function open() {
    const engine = create();
    onTestFinished(() => engine.close());
    return engine;
  }
  const endlessSample = () => ({ directory: temporaryFolder(), width: 64, height: 64, frames: 5000 });

  test('finds, loads and aligns, with every event before the outcome', async () => {
    const engine = open();
    const { frames } = await run(engine, 'find', { inputs: [sample.directory] });
    expect(frames).toEqual(sample.frames);

    const events = [];
    await run(engine, 'load', { frames }, { report: (event) => events.push(event) });
    expect(events.filter(({ type }) => type === 'frame-loaded')).toHaveLength(frames.length);
    const shares = events.filter(({ type }) => type === 'progress').map(({ done }) => done);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);

    const alignment = await run(engine, 'align', { frames, settings });
    const found = alignment.frames.map(({ matrix }) => matrix);
    expect(worstDistance(found, sample.matrices, sample)).toBeLessThan(0.5);
  });

  test('keeps its frames through a stop, and then gives the result of an unstopped run', async () => {
    const engine = open();
    const folder = temporaryFolder();
    const frames = sourcesOf(copyFrames(sample, folder));
    await run(engine, 'load', { frames });
    const unstopped = await run(engine, 'align', { frames, settings });
    rmSync(folder, { recursive: true });

    const slow = { ...settings, maxIterations: 1000, convergenceThreshold: 1e-30 };
    const job = engine.start('align', { frames, settings: slow }, { report: () => job.stop() });
    expect(await job.outcome).toEqual({ status: 'stopped' });
    expect(await run(engine, 'align', { frames, settings })).toEqual(unstopped);
  });

  test('runs other jobs while one is paused, and finishes that one when resumed', async () => {
    const engine = open();
    const paused = startPaused(engine, 'load', { frames: sample.frames });
    const other = run(engine, 'sample', { ...endlessSample(), frames: 2 });
    expect(await Promise.race([paused.outcome, other])).toMatchObject({ width: 64 });
    paused.resume();
    expect(valueOf(await paused.outcome)).toHaveLength(sample.frames.length);
  });

  test('names a bad file, and keeps the rest when asked to', async () => {
    const engine = open();
    const paths = copyFrames(sample, temporaryFolder());
    writeFileSync(paths[1], 'not an image');
    truncateSync(paths[4], 3000);
    const frames = sourcesOf(paths);
    const events = [];
    const report = (event) => events.push(event);

    const { failure } = await engine.start('load', { frames }, { report }).outcome;
    expect(failure).toEqual({ kind: 'input', message: expect.stringContaining(paths[1]) });
    expect(events.map(({ type }) => type)).not.toContain('frame-loaded');

    const loaded = await run(engine, 'load', { frames, skipBadFiles: true }, { report });
    expect(loaded.map(({ path }) => path)).toEqual([0, 2, 3, 5].map((index) => paths[index]));
    const refused = events.filter(({ type }) => type === 'frame-refused');
    expect(refused.map(({ source }) => source)).toEqual([frames[1], frames[4]]);
  });

  test('loads a RAW file, and refuses one that is cut short', async () => {
    const folder = temporaryFolder();
    const frames = sourcesOf([saveDng(join(folder, 'a.dng'), 64, 48, () => 0.5), join(folder, 'b.raf')]);
    writeFileSync(frames[1].path, 'FUJIFILMCCD-RAW 0201');
    const engine = open();
    const { failure } = await engine.start('load', { frames }).outcome;
    expect(failure).toEqual({ kind: 'input', message: expect.stringMatching(/b\.raf.*cut short/) });
    const loaded = await run(engine, 'load', { frames, skipBadFiles: true });
    expect(loaded).toMatchObject([{ ...frames[0], format: 'raw', width: 64, height: 48 }]);
  });

  test('obeys a signal, whether it aborts before or during the job', async () => {
    const engine = open();
    const early = engine.start('sample', endlessSample(), { signal: AbortSignal.abort() });
    const controller = new AbortController();
    const report = ({ type }) => type === 'file-written' && controller.abort();
    const late = engine.start('sample', endlessSample(), { signal: controller.signal, report });
    expect(await early.outcome).toEqual({ status: 'stopped' });
    expect(await late.outcome).toEqual({ status: 'stopped' });
  });

  test('stops its jobs when closed, and starts no more', async () => {
    const engine = open();
    const paused = startPaused(engine, 'sample', endlessSample());
    await engine.close();
    expect(await paused.outcome).toEqual({ status: 'stopped' });
    expect(await engine.start('find', { inputs: sample.files }).outcome).toEqual({ status: 'stopped' });
  });

  test('turns a fault of its own into an outcome', async () => {
    const { failure } = await open().start('find', { inputs: null }).outcome;
    expect(failure).toMatchObject({ kind: 'internal', stack: expect.stringContaining('TypeError') });
  });
});

test('when the process dies, pending and later jobs fail as a crash', async () => {
  const child = forkEngineProcess();
  const engine = connectEngine(child);
  const paused = startPaused(engine, 'load', { frames: sample.frames });
  await run(engine, 'find', { inputs: sample.files });
  child.kill();
  const crash = { status: 'failed', failure: { kind: 'crash', message: expect.stringContaining('engine') } };
  expect(await paused.outcome).toEqual(crash);
  expect(await engine.start('find', { inputs: sample.files }).outcome).toEqual(crash);
  await engine.close();
});
