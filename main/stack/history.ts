// Undo and redo, by keeping what the user had chosen before each edit.
import { isDeepStrictEqual } from 'node:util';
import { state, update, watch } from '../state/store.js';
import { setMask } from './edit.js';
import { setFrames, showManualPoses, storedParts } from './model.js';

const MOST_STEPS = 200;

function choices() {
  const { kind, settings, reference, merge, frames } = state;
  const touched = frames.filter(
    ({ excluded, strokes, light, manual }) => excluded || strokes || light || manual,
  );
  return {
    kind,
    settings,
    reference,
    merge,
    mask: storedParts().mask,
    frames: new Map(
      touched.map(({ id, excluded, strokes, light, manual }) => [id, { excluded, strokes, light, manual }]),
    ),
  };
}

interface Step {
  label: string;
  choices: ReturnType<typeof choices>;
}

let steps: Record<'undo' | 'redo', Step[]> = { undo: [], redo: [] };
let stackId: string | undefined;

function show(): void {
  update({ history: { undo: steps.undo.at(-1)?.label ?? null, redo: steps.redo.at(-1)?.label ?? null } });
}

watch(['stack'], () => {
  if (state.stack?.id !== stackId) steps = { undo: [], redo: [] };
  stackId = state.stack?.id;
});

/** Makes `edit` one step that can be undone, if it changes anything. One that `continues` joins the last. */
export async function undoably(label: string, edit: () => unknown, continues = false): Promise<void> {
  const [before, id] = [choices(), state.stack?.id];
  try {
    const editing = edit();
    if (editing instanceof Promise) await editing;
  } finally {
    if (id && id === state.stack?.id && !isDeepStrictEqual(before, choices())) {
      const joins = continues && steps.undo.at(-1)?.label === label;
      steps = {
        undo: joins ? steps.undo : [...steps.undo.slice(1 - MOST_STEPS), { label, choices: before }],
        redo: [],
      };
      show();
    }
  }
}

export function travel(direction: 'undo' | 'redo'): void {
  const step = steps[direction].pop();
  if (!step) return;
  steps[direction === 'undo' ? 'redo' : 'undo'].push({ label: step.label, choices: choices() });
  const { frames, mask, ...rest } = step.choices;
  update({ ...rest, kind: rest.kind ?? state.kind });
  const untouched = { excluded: false, strokes: undefined, light: undefined, manual: undefined };
  setFrames(state.frames.map((frame) => ({ ...frame, ...(frames.get(frame.id) ?? untouched) })));
  showManualPoses();
  setMask(mask);
  show();
}
