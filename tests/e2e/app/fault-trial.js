// Kills the app or its engine while it works, then goes on as a user would and compares with an unbroken run.
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { enginePid, isRunning, resultsOf, send, stateOf, until } from '../../support/bridge.js';
import { launchApp } from '../../support/electron.js';
import { assertNothingHalfWritten, assertProjectOpens, writeTimes } from '../../support/resumed.js';
import { makeSample } from '../../support/sample.js';
import { snapshot } from '../../support/snapshot.js';

const COMMANDS = {
  loading: 'open-folder',
  solving: 'align',
  saving: 'save-project',
  exporting: 'export',
  merging: 'save-picture',
};
const PHASES = Object.keys(COMMANDS);

/** Every phase meets both victims in each ten faults. `moment` is a share of the phase's usual time. */
export function faults(seed, count) {
  const moments = fc.sample(fc.noBias(fc.integer({ min: 0, max: 1000 })), { seed, numRuns: count });
  return moments.map((moment, index) => ({
    phase: PHASES[index % PHASES.length],
    victim: index % 2 ? 'app' : 'engine',
    moment: moment / 1000,
  }));
}

export async function prepareTrials(root) {
  const [photos, copies, pictures, userData] = ['photos', 'copies', 'pictures', 'user-data'].map((name) =>
    join(root, name),
  );
  const project = join(root, 'stack.stillstack');
  const picture = join(pictures, 'median.png');
  mkdirSync(pictures);
  await makeSample(photos, { width: 480, height: 360, frames: 10 });
  let session = await launchApp({ userData });

  const answerDialogs = (folder, file) =>
    session.app.evaluate(
      ({ dialog }, [folder, filePath]) => {
        dialog.showOpenDialog = async () => ({ filePaths: [folder] });
        dialog.showSaveDialog = async () => ({ filePath });
        dialog.showMessageBox = async (_window, { message }) =>
          Promise.reject(new Error(`Asked: ${message}`));
      },
      [folder, file],
    );
  async function prepare(phase) {
    await answerDialogs(phase === 'loading' ? photos : copies, phase === 'merging' ? picture : project);
    if (phase === 'merging') await send(session.page, 'set-merge', { merge: { kind: 'median' } });
  }
  const start = (phase) => send(session.page, COMMANDS[phase], phase === 'merging' ? { options: {} } : {});
  const perform = (phase) => prepare(phase).then(() => start(phase));
  const settled = () => until(session.page, ({ job }) => !job);
  async function reset() {
    await send(session.page, 'close-stack');
    for (const path of [copies, project, picture]) rmSync(path, { recursive: true, force: true });
  }

  const durations = {};
  for (const phase of PHASES) {
    await prepare(phase);
    const began = performance.now();
    await start(phase);
    durations[phase] = performance.now() - began;
  }
  const unbroken = {
    results: resultsOf(await stateOf(session.page)),
    files: snapshot(copies),
    pictures: snapshot(pictures),
  };
  assert.equal(Object.keys(unbroken.files).length, 10);
  assert.deepEqual(Object.keys(unbroken.pictures), ['median.png']);

  async function kill({ phase, victim, moment }) {
    const { app, closed } = session;
    let engine;
    while (!(engine = await enginePid(app))) await sleep(10);
    const pid = victim === 'app' ? await app.evaluate(() => process.pid) : engine;
    await prepare(phase);
    const interrupted = start(phase).catch(() => {});
    await sleep(moment * durations[phase]);
    process.kill(pid, 'SIGKILL');
    await interrupted;
    // The engine must not outlive the app either.
    while (isRunning(engine)) await sleep(10);
    if (victim === 'app') return closed;
    while ([engine, undefined].includes(await enginePid(app))) await sleep(10);
  }

  async function trial(fault) {
    await reset();
    const earlier = PHASES.slice(0, PHASES.indexOf(fault.phase));
    for (const phase of earlier) await perform(phase);
    await kill(fault);

    await assertProjectOpens(project);
    const autosaves = readdirSync(join(userData, 'autosave')).filter((name) => !name.startsWith('.'));
    for (const name of autosaves) await assertProjectOpens(join(userData, 'autosave', name));
    const whole = assertNothingHalfWritten(copies, unbroken.files);
    assertNothingHalfWritten(pictures, unbroken.pictures);
    const times = writeTimes(copies, whole);

    if (fault.victim === 'app') session = await launchApp({ userData });
    await prepare('exporting');
    let state = await settled();
    const left = state.interrupted ? 'Resume' : state.stack ? 'stack' : 'no stack';
    if (state.interrupted) state = await send(session.page, 'resume-interrupted');
    if (earlier.includes('saving')) assert.ok(state.alignment?.finished, 'a finished alignment was lost');
    if (!state.stack) state = await perform('loading');
    if (!state.alignment?.finished) await perform('solving');
    await perform('saving');
    state = await perform('exporting');
    if (fault.phase === 'merging') {
      if (left !== 'Resume') state = await perform('merging');
      assert.deepEqual(snapshot(pictures), unbroken.pictures);
    }

    const errors = state.notices.filter(
      ({ level, text }) => level === 'error' && !/engine stopped/.test(text),
    );
    assert.deepEqual(errors, []);
    assert.deepEqual(resultsOf(state), unbroken.results);
    assert.deepEqual(
      (await assertProjectOpens(project)).solve.alignment.frames,
      JSON.parse(JSON.stringify(unbroken.results)),
    );
    assert.deepEqual(snapshot(copies), unbroken.files);
    assert.deepEqual(writeTimes(copies, whole), times, 'a whole file was written again');
    return left;
  }

  return { trial, dispose: () => session.dispose() };
}
