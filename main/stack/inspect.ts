import type { JobHandle } from '../../messages/engine.js';
import type { Answers, Question } from '../../messages/inspect.js';
import { state } from '../state/store.js';
import { engine } from './job.js';
import { findSource, storedParts } from './model.js';

const loadedFrame = (wanted: string) =>
  state.frames.find(({ id, status }) => id === wanted && status === 'loaded');

function ask(question: Question): JobHandle<Answers[keyof Answers]> | undefined {
  if (question.about === 'mask') {
    const path = storedParts().mask;
    const reference = (
      loadedFrame(state.reference) ?? state.frames.find(({ info, excluded }) => info && !excluded)
    )?.info;
    return path && reference ? engine.start('inspect-mask', { path, reference }) : undefined;
  }
  const frame = loadedFrame(question.id) && findSource(question.id);
  if (!frame) return undefined;
  return question.about === 'colour'
    ? engine.start('inspect-colour', { frame })
    : engine.start('inspect-values', { ...question, frame });
}

/** Null if there is no answer. A file that cannot be read is reported by the job that needs it. */
export async function inspect(question: Question): Promise<Answers[keyof Answers] | null> {
  const outcome = await ask(question)?.outcome;
  return outcome?.status === 'done' ? outcome.value : null;
}
