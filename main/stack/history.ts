// Undo and redo, by keeping what the user had chosen before each edit.
import { isDeepStrictEqual } from 'node:util';
import { state, update, watch } from '../state/store.js';
import { setMask } from './edit.js';
import { setFrames, storedParts } from './model.js';

const MOST_STEPS = 200;

function choices() {
  const { settings, reference, merge, frames } = state;
  const touched = frames.filter(({ excluded, strokes, light }) => excluded || strokes || light);
  return {
    settings,
    reference,
    merge,
    mask: storedParts().mask,
    frames: new Map(touched.map(({ id, excluded, strokes, light }) => [id, { excluded, strokes, light }])),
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

/** Makes `edit` one step that can be undone, if it changes anything. */
export async function undoably(label: string, edit: () => unknown): Promise<void> {
  const [before, id] = [choices(), state.stack?.id];
  try {
    const editing = edit();
    if (editing instanceof Promise) await editing;
  } finally {
    if (id && id === state.stack?.id && !isDeepStrictEqual(before, choices())) {
      steps = { undo: [...steps.undo.slice(1 - MOST_STEPS), { label, choices: before }], redo: [] };
      show();
    }
  }
}

export function travel(direction: 'undo' | 'redo'): void {
  const step = steps[direction].pop();
  if (!step) return;
  steps[direction === 'undo' ? 'redo' : 'undo'].push({ label: step.label, choices: choices() });
  const { frames, mask, ...rest } = step.choices;
  update({ ...rest, ...(!rest.merge && { merged: null }) });
  const untouched = { excluded: false, strokes: undefined, light: undefined };
  setFrames(state.frames.map((frame) => ({ ...frame, ...(frames.get(frame.id) ?? untouched) })));
  setMask(mask);
  show();
}
