import type { AlignSettings } from '../messages/align-settings.js';
import type { FoundFrames } from '../messages/engine.js';
import { PRESETS, type StackKind } from '../messages/stack-kind.js';
import type { Run } from './run.js';

export interface Preset {
  kind: StackKind;
  model: AlignSettings['model'];
  /** An index into the frames. */
  reference: number;
}

/** How loaded frames are best aligned, as a stack of the `chosen` kind or else of the one that they seem to be. */
export async function presetFor(run: Run, found: FoundFrames, chosen?: StackKind): Promise<Preset> {
  const { kind: seen, soundFrame } = await run.job('recognise', found);
  const kind = chosen ?? seen;
  const reference =
    kind === 'bracket' ? await run.job('check-bracket', { frames: found.frames }) : soundFrame;
  return { kind, model: PRESETS[kind].model, reference };
}
