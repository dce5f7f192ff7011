import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { valueOf } from '#out/messages/outcome.js';

/** Renders a stack into `directory`, and gives `{ frames, matrices, width, height }`. See `SampleRequest`. */
export async function makeSample(directory, options = {}) {
  const engine = createEngine();
  try {
    return valueOf(await engine.start('sample', { directory, ...options }).outcome);
  } finally {
    await engine.close();
  }
}
