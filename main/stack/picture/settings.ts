import { type MergeSettings } from '../../../messages/merge.js';
import { declarationOf, isBracket } from '../../../messages/merge-kinds.js';
import type { Run } from '../../../stack/run.js';
import { state, update } from '../../state/store.js';
import { stackChanged } from '../autosave.js';
import { afterLoading, runStackJob } from '../job.js';
import { framesInUse, sourceOf } from '../model.js';

/** Refuses frames that are exposed alike. */
export async function bestExposed(run: Run): Promise<string> {
  const frames = framesInUse();
  return frames[await run.job('check-bracket', { frames: frames.map(sourceOf) })]!.id;
}

/** A stack that is not aligned yet gets the motion and the reference that suit the new kind of picture. */
export async function setMerge(merge: MergeSettings | null): Promise<void> {
  const before = state.merge?.kind;
  update({ merge });
  stackChanged();
  if (!merge || merge.kind === before || state.alignment) return;
  const { model } = declarationOf(merge.kind);
  if (model) update({ settings: { ...state.settings, model } });
  if (isBracket(merge.kind) && !(before && isBracket(before))) {
    await afterLoading();
    update({ reference: await runStackJob({ kind: 'load' }, bestExposed) });
  }
  stackChanged();
}
