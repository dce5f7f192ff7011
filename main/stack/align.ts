import { InputError } from '../../stack/files.js';
import type { JobEvent } from '../../messages/events.js';
import { alignFrames, type SolveKeeper } from '../../stack/align-frames.js';
import type { Solve } from '../../stack/project/project.js';
import { currentSolve, solveKey } from '../../stack/project/solve.js';
import { log, notify } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { count } from '../state/wording.js';
import { stackChanged } from './autosave.js';
import { afterLoading, runStackJob } from './job.js';
import { readyFrames } from './load.js';
import { acceptFile, pendingJob, rememberSolve, showSolve, storedParts, toProject } from './model.js';

const MAX_ITERATIONS_SHOWN = 2000;

/** A solve that was stopped and gave way to the finished one before it. Aligning again goes on from it. */
let setAside: Solve | undefined;

function plotIteration(event: JobEvent): void {
  if (event.type !== 'iteration') return;
  const { level, movement } = event;
  update({ convergence: [...state.convergence.slice(1 - MAX_ITERATIONS_SHOWN), { level, movement }] });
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
  if (setAside?.key === solveKey(project)) project.solve = setAside;
  const restore = state.alignment?.finished ? rememberSolve() : undefined;
  setAside = undefined;
  const keeper: SolveKeeper = {
    project: () => project,
    keepSolve(solve) {
      showSolve(solve, ids);
      stackChanged();
    },
  };

  const { frames: results } = await runStackJob({ kind: 'align' }, async (run) => {
    if (project.settings.mask !== undefined) await acceptFile(project.settings.mask);
    if (currentSolve(project)?.checkpoint) log('info', 'Going on from the last checkpoint.');
    else update({ convergence: [] });
    return alignFrames(
      run,
      { frames, settings: project.settings },
      { share: 1, keeper, watch: plotIteration },
    );
  }).catch((error: unknown) => {
    // A job that is still pending is to be resumed, from the checkpoint on show.
    if (restore && !pendingJob() && !state.alignment?.finished) {
      setAside = storedParts().solve;
      restore();
      stackChanged();
      notify('info', 'The earlier, finished alignment is kept.');
    }
    throw error;
  });

  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  const flagged = results.filter(({ status }) => status !== 'aligned').length;
  const text = `Aligned ${count(results.length, 'frame')} in ${seconds} s`;
  log(flagged ? 'warning' : 'info', flagged ? `${text}; ${flagged} flagged.` : `${text}.`);
}
