import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { runStack } from '#out/stack/run-stack.js';
import { makeSample } from '../../support/sample.js';

/** Renders a stack once for the file's tests. Gives a function that copies it to a folder. */
export function sharedSample(options) {
  const folder = mkdtempSync(join(tmpdir(), 'stillstack-sample-'));
  beforeAll(() => makeSample(folder, { width: 160, height: 120, frames: 4, ...options }));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (target) => (cpSync(folder, target, { recursive: true }), target);
}

/** Gives a function that runs a plan on a real engine and tells which jobs and events there were. */
export function stackRunner() {
  const engine = createEngine();
  afterAll(() => engine.close());
  return async (plan, onEvent) => {
    const jobs = [];
    const events = [];
    const watched = { start: (kind, ...rest) => (jobs.push(kind), engine.start(kind, ...rest)) };
    const report = (event) => (events.push(event), onEvent?.(event, handle, jobs));
    const handle = runStack(watched, { settings: {}, ...plan }, { report });
    const outcome = await handle.outcome;
    const of = (type) => events.filter((event) => event.type === type);
    return {
      ...outcome,
      jobs,
      of,
      log: of('log')
        .map(({ text }) => text)
        .join('\n'),
    };
  };
}
