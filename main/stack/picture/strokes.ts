import type { BrushLine } from '../../../messages/merge.js';
import { InputError } from '../../../stack/files.js';
import { lineInFrame } from '../../../stack/strokes.js';
import { state } from '../../state/store.js';
import { stackChanged } from '../autosave.js';
import { framesInUse, setFrames } from '../model.js';

export function addStroke(id: string, line: BrushLine): void {
  const frame = framesInUse().find((each) => each.id === id);
  const result = state.alignment?.results[id];
  if (!frame || !result || result.status === 'failed') {
    throw new InputError('That frame has no part in the picture. Choose another to paint from.');
  }
  const orders = state.frames.flatMap(({ strokes = [] }) => strokes.map(({ order }) => order));
  const stroke = { ...lineInFrame(line, result.matrix), order: Math.max(-1, ...orders) + 1 };
  const strokes = [...(frame.strokes ?? []), stroke];
  setFrames(state.frames.map((each) => (each === frame ? { ...frame, strokes } : each)));
  stackChanged();
}

export function clearStrokes(): void {
  setFrames(state.frames.map((frame) => ({ ...frame, strokes: undefined })));
  stackChanged();
}
