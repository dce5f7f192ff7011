// Keeps the engine's merged picture in step with the open stack.
import { NO_LOOK } from '../../../messages/look.js';
import type { MergedState } from '../../../messages/bridge-state.js';
import { type MergeSettings, mergeSettingsSchema, pictureSettingsSchema } from '../../../messages/merge.js';
import { declarationOf, isBracket, takesLook } from '../../../messages/merge-kinds.js';
import { InputError } from '../../../stack/files.js';
import { strokesOf } from '../../../stack/project/project.js';
import { strokesOnReference } from '../../../stack/strokes.js';
import { currentLights, requireLights } from '../../rti/lights.js';
import { attempt } from '../../state/journal.js';
import { state, update, watch } from '../../state/store.js';
import { align } from '../align.js';
import { controlJob, endPreview, runStackJob } from '../job.js';
import { confirmFrames, readyFrames } from '../load.js';
import { framesInUse, toProject, withHeededBalance } from '../model.js';
import { shownResult } from '../result.js';
import { bestExposed } from './settings.js';

/** Each request for a view brings the look, so the picture that the engine holds has none. */
const withoutLook = (merge: MergeSettings) => mergeSettingsSchema.parse({ ...merge, ...NO_LOOK });

/** All that decides the picture. Each part is replaced when it changes. */
function ingredients(): unknown[] {
  const { merge, settings, alignment } = state;
  const frames = framesInUse().flatMap(({ id, strokes, light }) => [
    id,
    strokes,
    light,
    alignment?.results[id],
  ]);
  // A new look replaces the settings as well, so those of a bracket are compared by value.
  const recipe = merge && takesLook(merge.kind) ? JSON.stringify(withoutLook(merge)) : merge;
  return [recipe, settings.plainPages, ...frames];
}

/** Of the last merge that was begun, however it ended. */
let tried: unknown[] = [];
let revision = 0;
let isRestarting = false;
let isHeld = false;
/** So many jobs have taken the place of the viewer's merge, which must not begin again under them. */
let displacing = 0;

function hasChanged(): boolean {
  const now = ingredients();
  return now.length !== tried.length || now.some((part, index) => part !== tried[index]);
}

/** Cuts the viewer's merge short for this job. The picture is merged again once the job has ended. */
export async function inPlaceOfPreview(job: () => Promise<void>): Promise<void> {
  if (state.job?.kind === 'merge') tried = [];
  displacing++;
  try {
    await endPreview();
    await job();
  } finally {
    displacing--;
  }
}

/** For a change that is one of many: the picture waits until it is asked for. */
export function holdPicture(): void {
  tried = ingredients();
  isHeld = true;
  if (state.job?.kind === 'merge') controlJob('stop');
  if (state.merged) update({ merged: { ...state.merged, status: 'outdated' } });
}

export function chosenMerge() {
  if (!state.merge) throw new InputError('Choose a picture to make first.');
  return withHeededBalance(state.merge);
}

/** Merges the alignment on show. */
export async function preview(): Promise<void> {
  tried = ingredients();
  isHeld = false;
  const result = await shownResult();
  const { frames, alignment } = result;
  const merge = withoutLook(chosenMerge());
  const project = toProject();
  const request = {
    frames: frames.map(({ path, page }, index) => ({ path, page, ...alignment.frames[index]! })),
    reference: alignment.reference,
    settings: { ...merge, kind: declarationOf(merge.kind).shownAs ?? merge.kind },
    picture: pictureSettingsSchema.parse({}),
    files: {},
    plainPages: project.settings.plainPages,
    strokes: strokesOnReference(strokesOf(project), alignment),
  };
  const warnings: string[] = [];
  const show = (status: MergedState['status']) => {
    if (!state.merge) return;
    const shown = isHeld || hasChanged() ? 'outdated' : status;
    update({ merged: { revision: ++revision, status: shown, warnings: [...warnings] } });
  };
  await runStackJob(
    { kind: 'merge' },
    async (run) => {
      await confirmFrames(run);
      const lights = await currentLights(run, result);
      await run.job(
        'preview',
        { ...request, lights },
        1,
        ({ type }) => type === 'picture-changed' && show('draft'),
      );
      show('whole');
    },
    (text) => warnings.push(text),
  );
}

export async function alignAndMerge(): Promise<void> {
  const { kind } = chosenMerge();
  requireLights();
  if (state.job?.kind === 'merge' || state.job?.kind === 'align') return;
  if (!state.alignment?.finished || state.alignment.outdated) {
    await readyFrames();
    if (isBracket(kind)) await runStackJob({ kind: 'load' }, bestExposed);
    await align();
  }
  await preview();
}

/** Whether `shownResult` would give a finished alignment without loading anything. */
function canMerge(): boolean {
  const { alignment, job } = state;
  if (displacing > 0 || !alignment?.finished || (job && job.kind !== 'merge')) return false;
  const frames = framesInUse();
  return (
    frames.some(({ id }) => id === alignment.referenceId) &&
    frames.every(({ id, status }) => status === 'loaded' && alignment.results[id])
  );
}

async function restart(): Promise<void> {
  isRestarting = true;
  await endPreview();
  isRestarting = false;
  if (state.merge && canMerge()) await preview();
}

function followChanges(): void {
  const { merge, merged, job } = state;
  if (!merge && merged) return update({ merged: null });
  if ((!merged && job?.kind !== 'merge') || !hasChanged()) return;
  tried = [];
  if (merged && merged.status !== 'outdated') update({ merged: { ...merged, status: 'outdated' } });
  if (!isRestarting && canMerge()) void attempt(restart);
}

/** Once there is a picture, every change that it depends on merges again. */
export function keepPictureCurrent(isQuitting: () => boolean): void {
  // Not at once: the change may be half made, and whoever waited for a job's end goes first.
  watch(['merge', 'settings', 'frames', 'alignment', 'job'], () =>
    setImmediate(() => isQuitting() || followChanges()),
  );
}
