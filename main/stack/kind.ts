// The kind of the open stack, and the settings that follow from it.
import { lookOf } from '../../messages/look.js';
import { mergeSettingsSchema } from '../../messages/merge.js';
import { takesLook } from '../../messages/merge-kinds.js';
import { PRESETS, type StackKind } from '../../messages/stack-kind.js';
import { presetFor } from '../../stack/preset.js';
import type { Run } from '../../stack/run.js';
import { state, update } from '../state/store.js';
import { prefer, preferences } from '../storage/preferences.js';
import { framesInUse, sourceOf, storedParts } from './model.js';

const choices = () => ({ model: state.settings.model, reference: state.reference, merge: state.merge });

/** What a new stack was opened with. Its kind changes only those of them that the user has not touched since. */
let untouched: ReturnType<typeof choices> | undefined;

export function awaitKind(isNew: boolean): void {
  untouched = isNew ? choices() : undefined;
}

/** The motion that the user chose serves the next stack of the same kind too. */
export function rememberMotion(): void {
  if (state.kind) prefer({ remembered: { ...state.remembered, motionChosenFor: state.kind.name } });
}

function loadedFrames() {
  const frames = framesInUse().filter(({ status }) => status === 'loaded');
  return { frames, found: { frames: frames.map(sourceOf), lightFile: storedParts().lightFile } };
}

/** Sets what the kind decides, as far as it is still as `before`. */
export async function applyKind(run: Run, chosen?: StackKind, before = choices()): Promise<void> {
  const { frames, found } = loadedFrames();
  const { kind, model, reference } = await presetFor(run, found, chosen);
  const merge = kind === 'light' && found.lightFile ? 'normals' : PRESETS[kind].merge;
  const usual = state.remembered.motionChosenFor === kind ? preferences.value.settings.model : model;
  const now = choices();
  const whiteBalance = now.merge?.whiteBalance;
  const look = merge && takesLook(merge) && lookOf(now.merge ?? {});
  update({
    kind: { name: kind, isChosen: chosen !== undefined },
    ...(now.model === before.model && { settings: { ...state.settings, model: usual } }),
    ...(now.reference === before.reference && { reference: frames[reference]!.id }),
    ...(now.merge === before.merge && {
      merge: merge ? mergeSettingsSchema.parse({ kind: merge, whiteBalance, ...look }) : null,
    }),
  });
}

/** After loading. A project keeps its own settings, so its kind is only named. */
export async function recogniseKind(run: Run): Promise<void> {
  const { frames, found } = loadedFrames();
  if (state.kind || frames.length < 2) return;
  if (untouched) return applyKind(run, undefined, untouched);
  update({ kind: { name: (await run.job('recognise', found)).kind, isChosen: false } });
}
