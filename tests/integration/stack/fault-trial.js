import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { startCli } from '../../support/cli.js';
import { childrenOf } from '../../support/processes.js';
import { assertNothingHalfWritten, assertProjectOpens, writeTimes } from '../../support/resumed.js';
import { makeSample } from '../../support/sample.js';
import { snapshot } from '../../support/snapshot.js';

const PHASES = ['loading', 'solving', 'saving', 'exporting'];
const VICTIMS = ['command', 'engine', 'both'];
const PROJECT = 'p.stillstack';
/** Enough for more than one checkpoint. */
const FRAMES = 44;

/** Any twelve in a row hold every pair of phase and victim. `moment` is a share of the phase. */
export function faults(seed, count) {
  const draws = fc.sample(fc.noBias(fc.tuple(fc.nat(999), fc.nat(3))), { seed, numRuns: count });
  return draws.map(([moment, start], index) => ({
    phase: PHASES[index % PHASES.length],
    victim: VICTIMS[index % VICTIMS.length],
    moment: moment / 1000,
    overStaleWork: start === 0,
  }));
}

/** Runs the command in `folder`, and tells `onSign` what its files show of its progress. */
async function align(folder, flags, onSign = () => {}) {
  const outputs = ['--save-imgs', '--out-dir', 'out', '--save-transforms', 'out/transforms.json'];
  fs.mkdirSync(folder, { recursive: true });
  const words = ['align', '../photos', '--project', PROJECT, ...outputs, ...flags];
  const { child, ended } = startCli(words, { cwd: folder });
  const watcher = fs.watch(folder, (_, name) => {
    if (name.endsWith('.claim')) onSign('loading', child);
    if (name.endsWith('.tmp')) onSign('saving', child, name);
    if (name !== PROJECT) return;
    const { solve, exports } = JSON.parse(fs.readFileSync(join(folder, name)));
    if (solve?.checkpoint) onSign('solving', child);
    if (exports.some(({ finished }) => !finished)) onSign('exporting', child);
  });
  // The engine shares stderr, so this also waits for an orphaned engine to end by itself.
  const result = await ended;
  watcher.close();
  return result;
}

function kill(victim, command) {
  if (command.exitCode !== null) return;
  if (victim !== 'command') for (const pid of childrenOf(command.pid)) process.kill(pid, 'SIGKILL');
  if (victim !== 'engine') command.kill('SIGKILL');
}

/** Makes a stack in `root` and aligns it unbroken. Gives a function that does so with a fault, and checks. */
export async function prepareTrials(root) {
  await makeSample(join(root, 'photos'), { width: 128, height: 96, frames: FRAMES });
  const began = {};
  const saves = new Set();
  const unbroken = await align(join(root, 'unbroken'), [], (phase, _, name) => {
    began[phase] ??= performance.now();
    if (name) saves.add(name);
    if (!began.exporting) began.savesBeforeExport = saves.size;
  });
  assert.ok([0, 3].includes(unbroken.status), unbroken.stderr);
  const lasts = {
    loading: began.solving - began.loading,
    solving: began.exporting - began.solving,
    exporting: performance.now() - began.exporting,
  };
  const expected = snapshot(join(root, 'unbroken', 'out'));
  await align(join(root, 'stale'), ['--reference', '2']);
  const stale = snapshot(join(root, 'stale', 'out'));

  async function alignAndKill(folder, flags, { phase, victim, moment }) {
    const seen = new Set();
    let timer;
    let armed = false;
    const result = await align(folder, flags, (sign, child, name) => {
      if (sign !== phase || armed) return;
      if (sign === 'saving' && seen.add(name).size <= moment * (began.savesBeforeExport + 2)) return;
      armed = true;
      if (sign === 'saving') kill(victim, child);
      else timer = setTimeout(() => kill(victim, child), moment * lasts[phase]);
    });
    clearTimeout(timer);
    return result;
  }

  /** Gives what the kill left: how far the project had come. */
  return async function trial(fault) {
    const folder = join(root, 'trial');
    const out = join(folder, 'out');
    fs.rmSync(folder, { recursive: true, force: true });
    if (fault.overStaleWork) fs.cpSync(join(root, 'stale'), folder, { recursive: true });
    const flags = fault.overStaleWork ? ['--overwrite'] : [];

    const broken = await alignAndKill(folder, flags, fault);
    if (broken.status === 1) assert.match(broken.stderr, /engine ended unexpectedly/);
    else assert.ok([null, unbroken.status].includes(broken.status), broken.stderr);
    const project = await assertProjectOpens(join(folder, PROJECT));
    const whole = assertNothingHalfWritten(out, expected, stale).filter(
      (name) => stale[name] !== expected[name],
    );
    const times = writeTimes(out, whole);

    const resumed = await align(folder, [...flags, '-v']);
    assert.equal(resumed.status, unbroken.status, resumed.stderr);
    assert.equal(resumed.stdout, unbroken.stdout);
    assert.deepEqual(snapshot(out), expected);
    assert.deepEqual(writeTimes(out, whole), times, 'finished files were written again');
    assert.deepEqual(fs.readdirSync(folder).sort(), ['out', PROJECT]);

    const solve = project?.settings.reference === 0 ? project.solve : undefined;
    if (broken.status === unbroken.status) return 'not hit';
    if (!solve) return 'nothing solved';
    assert.match(resumed.stderr, solve.checkpoint ? /Resuming with/ : /Using the finished/);
    if (solve.checkpoint) return 'partly solved';
    return whole.length === 0 ? 'solved' : 'partly exported';
  };
}
