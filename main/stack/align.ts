import { InputError } from '../../stack/files.js';
import type { Alignment, Checkpoint } from '../../messages/alignment.js';
import type { JobEvent } from '../../messages/events.js';
import { fingerprintOf } from '../../stack/project/fingerprint.js';
import { includedFrames } from '../../stack/project/project.js';
import { currentSolve, withSolve } from '../../stack/project/solve.js';
import { log } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { count } from '../state/wording.js';
import { stackChanged } from './autosave.js';
import { afterLoading, runStackJob } from './job.js';
import { readyFrames } from './load.js';
import { alignmentState, hidden, toProject } from './model.js';

const MAX_ITERATIONS_SHOWN = 2000;

/** Takes the file as it is now: a mask is meant to be edited between one try and the next. */
export async function acceptFile(path: string): Promise<void> {
  const { fingerprints } = hidden.project;
  const fingerprint = await fingerprintOf(path, fingerprints.get(path));
  if (fingerprint) fingerprints.set(path, fingerprint);
}

export async function align(): Promise<void> {
  await afterLoading();
  if (state.job?.kind === 'align') return;
  const frames = await readyFrames();
  if (frames.length < 2) throw new InputError('Aligning takes at least two frames. Add or include more.');
  const ids = frames.map(({ id }) => id);
  const began = performance.now();
  // Frames may be excluded and settings changed while this runs, so it works on a copy.
  const project = toProject();

  const { frames: results } = await runStackJob({ kind: 'align' }, async (run) => {
    if (project.settings.mask !== undefined) await acceptFile(project.settings.mask);
    const earlier = currentSolve(project);
    let checkpoint: Checkpoint | undefined = earlier?.checkpoint;
    let estimate = checkpoint && earlier?.alignment;
    const keep = (alignment?: Alignment) => {
      estimate = alignment;
      hidden.project.solve = withSolve(project, frames, { alignment, checkpoint }).solve;
      update({ alignment: alignment ? alignmentState(alignment, ids, false) : null });
      stackChanged();
    };
    const follow = (event: JobEvent) => {
      if (event.type === 'estimate') keep({ ...event.alignment, finished: false });
      if (event.type === 'checkpoint') {
        checkpoint = event.checkpoint;
        keep(estimate);
      }
      if (event.type === 'iteration') {
        const { level, movement } = event;
        update({ convergence: [...state.convergence.slice(1 - MAX_ITERATIONS_SHOWN), { level, movement }] });
      }
    };
    if (checkpoint) log('info', 'Going on from the last checkpoint.');
    else update({ convergence: [] });
    const request = { frames: includedFrames(project), settings: project.settings, checkpoint };
    const alignment = await run.job('align', request, 1, follow);
    keep(alignment);
    return alignment;
  });

  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  const flagged = results.filter(({ status }) => status !== 'aligned').length;
  const text = `Aligned ${count(results.length, 'frame')} in ${seconds} s`;
  log(flagged ? 'warning' : 'info', flagged ? `${text}; ${flagged} flagged.` : `${text}.`);
}
