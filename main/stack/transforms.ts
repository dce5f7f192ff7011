import { join } from 'node:path';
import { withCauses } from '../../stack/earlier-causes.js';
import { inputFiles } from '../../stack/project/project.js';
import { withSolve } from '../../stack/project/solve.js';
import { prepareTransforms } from '../../stack/outputs/transforms.js';
import { matchTransforms } from '../../stack/transforms/match-transforms.js';
import { readTransforms } from '../../stack/transforms/read-transforms.js';
import { log, notify } from '../state/journal.js';
import { update } from '../state/store.js';
import { chooseFile, chooseNewFile, FILTERS } from '../window/dialogs.js';
import { stackChanged } from './autosave.js';
import { runStackJob } from './job.js';
import { readyFrames } from './load.js';
import { showSolve, startFolder, toProject } from './model.js';
import { shownResult } from './result.js';

export async function saveTransforms(): Promise<void> {
  const result = await shownResult();
  const project = toProject();
  const defaultPath = join(startFolder()!, 'transforms.json');
  const path = await chooseNewFile({ title: 'Save transforms', defaultPath, filters: FILTERS.newTransforms });
  if (!path) return;
  const stack = { frames: result.frames, settings: project.settings, protectedPaths: inputFiles(project) };
  const output = await prepareTransforms(path, stack, [], (text) => notify('warning', text));
  await output.write(result, { existing: 'replace', newFiles: [], share: 1 });
  log('info', `Wrote ${path}.`);
}

/** Takes the stack's alignment from a file, to be looked at and exported like one that was solved. */
export async function applyTransforms(): Promise<void> {
  const path = await chooseFile('Apply saved transforms', FILTERS.transforms, startFolder());
  if (!path) return;
  const frames = await readyFrames();
  const ids = frames.map(({ id }) => id);
  const project = toProject();
  await runStackJob({ kind: 'load' }, async () => {
    const matched = await matchTransforms(await readTransforms(path), frames);
    const results = matched.frames.map(({ matrix, status, error, reason, field }) => {
      return withCauses({ matrix, status, error, reason, field });
    });
    const alignment = { reference: matched.reference, frames: results, finished: true };
    const settings = { ...project.settings, reference: matched.reference };
    showSolve(withSolve({ ...project, settings }, frames, { alignment }).solve!, ids);
    update({ reference: ids[matched.reference]!, convergence: [] });
    stackChanged();
    notify('info', [`Applied the transforms of ${path}.`, ...matched.notes].join(' '));
  });
}
