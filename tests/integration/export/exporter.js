import { join } from 'node:path';
import { afterAll } from 'vitest';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { exportSettingsSchema } from '#out/messages/export.js';
import { valueOf } from '#out/messages/outcome.js';
import { temporaryFolder } from '../../support/folders.js';

export const engine = createEngine({ threads: 2 });
afterAll(() => engine.close());

export const shift = (x, y) => [
  [1, 0, x],
  [0, 1, y],
  [0, 0, 1],
];

/** `frames` are paths, or frames that lack what is usual: they stay where they are, and count as aligned. */
export function exportRequest(frames, settings = {}, more = {}) {
  const usual = { matrix: shift(0, 0), status: 'aligned', error: 0 };
  return {
    frames: frames.map((frame) => ({ ...usual, ...(typeof frame === 'string' ? { path: frame } : frame) })),
    reference: 0,
    directory: join(temporaryFolder(), 'aligné 写真'),
    settings: exportSettingsSchema.parse(settings),
    ...more,
  };
}

/** The export's report, with its warnings. */
export async function exported(...request) {
  const warnings = [];
  const report = (event) => event.level === 'warning' && warnings.push(event.text);
  return {
    ...valueOf(await engine.start('export', exportRequest(...request), { report }).outcome),
    warnings,
  };
}
