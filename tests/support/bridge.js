// Drives the app through the page's own bridge, and waits on the state that main pushes.

import { readFileSync } from 'node:fs';

/** Resolves to the first state that satisfies `test`, which runs in the page. Sends `command` at that moment. */
export function until(page, test, command) {
  const wait = (test, command) =>
    new Promise((resolve) => {
      const state = {};
      const unsubscribe = window.stillstack.onState((changes) => {
        if (!test(Object.assign(state, changes))) return;
        unsubscribe();
        if (command) void window.stillstack.send(command);
        // In a task of its own: amid the page's rendering, the debugger may lose a promise that has settled.
        setTimeout(resolve, 0, state);
      });
    });
  return page.evaluate(`(${wait})(${test}, ${JSON.stringify(command)})`);
}

export const stateOf = (page) => until(page, () => true);
export const idle = (page) => until(page, ({ stack, job }) => stack && !job);
export const aligned = (page) => until(page, ({ alignment, job }) => alignment?.finished && !job);

/** Resolves to the state after the command and any job that it starts. */
export async function send(page, type, details) {
  await page.evaluate(
    (command) => window.stillstack.send(command).then(() => new Promise((resolve) => setTimeout(resolve))),
    { type, ...details },
  );
  return stateOf(page);
}

/** Does not wait for the command to end. */
export function begin(page, type, details) {
  return page.evaluate((command) => void window.stillstack.send(command), { type, ...details });
}

export const PAUSE = { type: 'control-job', action: 'pause' };

/** Iterates so much that even a small stack can be caught midway. */
export const SLOW_SETTINGS = { maxIterations: 60, convergenceThreshold: 1e-12 };

/** Presses Align, and leaves the solve paused with an estimate. */
export async function pauseWhileAligning(page) {
  const paused = until(page, ({ job, alignment }) => job?.kind === 'align' && alignment, PAUSE);
  await page.getByRole('button', { name: 'Align', exact: true }).click();
  await paused;
  await until(page, ({ job }) => job?.status === 'paused');
}

/** By the frames' order, since ids differ from one opening to the next. */
export const resultsOf = ({ frames, alignment }) => frames.map(({ id }) => alignment.results[id]);

export async function enginePid(app, name = 'Stillstack engine') {
  const metrics = await app.evaluate(({ app }) => app.getAppMetrics());
  return metrics.find((each) => each.name === name)?.pid;
}

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // Where nothing reaps orphans, as in some containers, a dead process stays listed.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Drops real files, as the desktop would. */
export async function dropOnWindow(page, paths, point = { x: 500, y: 350 }) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, ...point, data });
  }
}
