// How the window keeps up with a large stack: node tests/bench/window.js [FOLDER], after a build.
// Without a folder it renders 12 frames of 24 megapixels.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { button, makeSolvingEndless, picture } from '../e2e/window/support.js';
import { enginePid } from '../support/bridge.js';
import { launchApp } from '../support/electron.js';
import { makeSample } from '../support/sample.js';

const ROUNDS = 20;
const LIMIT_MS = 50;
/** Threads that have all slept this long have come to rest, and are not merely waiting for each other. */
const REST_MS = 15;

const now = () => performance.timeOrigin + performance.now();
const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

function report(name, values, limit) {
  const [median, high] = [0.5, 0.95].map((share) => percentile(values, share));
  console.log(
    `${name}: median ${median.toFixed(0)} ms, 95th percentile ${high.toFixed(0)} ms (${values.length} runs)`,
  );
  if (high > limit) process.exitCode = 1;
}

function reportLongTasks(when, durations) {
  console.log(`Renderer tasks over ${LIMIT_MS} ms ${when}: ${durations.length} [${durations}]`);
  if (durations.length > 0) process.exitCode = 1;
}

/** The solver's threads, as Linux shows them: those of the engine that work the most during `solve`. */
async function solverThreads(app, solve) {
  const tasks = `/proc/${await enginePid(app)}/task`;
  const read = (thread, file) => readFileSync(`${tasks}/${thread}/${file}`, 'latin1');
  const workedMs = (thread) => parseInt(read(thread, 'schedstat')) / 1e6;
  const before = new Map(readdirSync(tasks).map((thread) => [thread, workedMs(thread)]));
  await solve();
  const gained = (thread) => workedMs(thread) - (before.get(thread) ?? 0);
  const threads = readdirSync(tasks)
    .sort((a, b) => gained(b) - gained(a))
    .slice(0, availableParallelism());
  const running = () => threads.some((thread) => read(thread, 'stat').includes(') R '));
  return {
    workedMs: () => threads.reduce((sum, thread) => sum + workedMs(thread), 0),
    async started() {
      for (const deadline = now() + 10_000; !running(); await sleep(1)) {
        if (now() > deadline) throw new Error('The solver’s threads are not running.');
      }
    },
    async rested() {
      let lastRunning = now();
      while (now() - lastRunning < REST_MS) {
        await sleep(1);
        if (running()) lastRunning = now();
      }
      return lastRunning;
    },
  };
}

/** Runs in the page. Notes when the mouse is released and when the button named `awaited` appears. */
function watchPage() {
  window.longTasks = [];
  new PerformanceObserver((list) =>
    window.longTasks.push(...list.getEntries().map((task) => task.duration)),
  ).observe({ type: 'longtask' });
  addEventListener(
    'pointerup',
    ({ timeStamp }) => (window.clicked = performance.timeOrigin + timeStamp),
    true,
  );
  const controls = document.querySelector('.job-controls');
  let shown = 'Align';
  new MutationObserver(() => {
    const { textContent } = controls.querySelector('button');
    if (textContent !== shown && textContent === window.awaited)
      window.answered = performance.timeOrigin + performance.now();
    shown = textContent;
  }).observe(controls, { subtree: true, childList: true, characterData: true });
}

/**
 * Clicks where a button is, and waits for the one named `awaited`. Playwright's own search for a button
 * would run in the page, and count among its tasks.
 */
async function click(page, { x, y }, awaited, meanwhile) {
  await page.evaluate((text) => void Object.assign(window, { awaited: text, answered: undefined }), awaited);
  await page.mouse.move(x + 10, y + 10);
  await page.mouse.down();
  await meanwhile?.started();
  const [rested] = await Promise.all([meanwhile?.rested(), page.mouse.up()]);
  while (!(await page.evaluate(() => window.answered))) await sleep(50);
  const [clicked, answered] = await page.evaluate(() => [window.clicked, window.answered]);
  return { shown: answered - clicked, rested: rested - clicked };
}

async function timeKey(page, key) {
  await sleep(300);
  return picture(page).evaluate(
    (canvas, pressed) =>
      new Promise((done) => {
        const start = performance.now();
        dispatchEvent(new KeyboardEvent('keydown', { key: pressed }));
        new MutationObserver(() => canvas.ariaBusy === 'false' && done(performance.now() - start)).observe(
          canvas,
          { attributes: true },
        );
      }),
    key,
  );
}

async function measure({ app, page }) {
  page.setDefaultTimeout(300_000);
  await button(page, 'Align').waitFor();
  await page.evaluate(watchPage);
  const [first, second] = await Promise.all(
    ['Align', 'Export'].map((name) => button(page, name).boundingBox()),
  );
  const takeLongTasks = () => page.evaluate(() => window.longTasks.splice(0));
  // The view has to follow the estimate, which it need not for the reference.
  for (const key of ['1', 'ArrowRight']) await timeKey(page, key);
  await takeLongTasks();
  const threads = await solverThreads(app, () => click(page, first, 'Align'));
  reportLongTasks('while aligning', await takeLongTasks());

  const flips = [];
  for (let round = 0; round < 10; round++) flips.push(await timeKey(page, 'ArrowRight'));
  report('Next frame at 100%', flips);
  console.log(`Mean at 100%: ${(await timeKey(page, 'm')).toFixed(0)} ms`);
  await page.keyboard.press('v');

  await makeSolvingEndless(page);
  await sleep(300);
  await takeLongTasks();
  const [pauses, stops] = [[], []];
  let pausedWork = 0;
  for (let round = 0; round < ROUNDS; round++) {
    await click(page, first, 'Pause');
    await sleep(300 + ((round * 137) % 700));
    pauses.push(await click(page, first, 'Resume', threads));
    const before = threads.workedMs();
    await sleep(200);
    pausedWork += threads.workedMs() - before;
    await click(page, first, 'Pause');
    await sleep(100 + ((round * 61) % 200));
    stops.push(await click(page, second, 'Align', threads));
  }
  const times = (runs, moment) => runs.map((run) => run[moment]);
  report('Pause, until the solver’s threads rest', times(pauses, 'rested'), LIMIT_MS);
  report('Stop, until the solver’s threads rest', times(stops, 'rested'), LIMIT_MS);
  report('Pause, until Resume is offered', times(pauses, 'shown'));
  report('Stop, until Align is offered', times(stops, 'shown'));
  console.log(`Solver’s processor time in ${ROUNDS * 0.2} s of pause: ${pausedWork.toFixed(1)} ms`);

  reportLongTasks('while pausing and stopping', await takeLongTasks());
  // A count of 0 means something only if a long task would have been seen.
  await page.evaluate(() =>
    setTimeout(() => {
      for (const end = performance.now() + 60; performance.now() < end;);
    }),
  );
  await page.waitForFunction(() => window.longTasks.length > 0, null, { timeout: 5000 });
}

if (process.platform !== 'linux')
  throw new Error('This benchmark watches threads in /proc, so it needs Linux.');
const given = process.argv[2];
const folder = given ? resolve(given) : mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
try {
  if (!given) await makeSample(folder, { width: 6000, height: 4000, frames: 12 });
  const launched = await launchApp({ args: [folder] });
  await measure(launched).finally(launched.dispose);
} finally {
  if (!given) rmSync(folder, { recursive: true });
}
