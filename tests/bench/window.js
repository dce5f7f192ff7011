// How the window keeps up with a large stack: node tests/bench/window.js [FOLDER], after a build.
// Without a folder it renders 12 frames of 24 megapixels.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { button, makeSolvingEndless, picture, stackStatus } from '../e2e/window/support.js';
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

/** The solver's threads, as Linux shows them: those of the engine that have worked the most. */
async function solverThreads(app) {
  const pid = await enginePid(app);
  const read = (thread, file) => readFileSync(`/proc/${pid}/task/${thread}/${file}`, 'latin1');
  const workedMs = (thread) => parseInt(read(thread, 'schedstat')) / 1e6;
  const threads = readdirSync(`/proc/${pid}/task`)
    .sort((a, b) => workedMs(b) - workedMs(a))
    .slice(0, availableParallelism());
  return {
    workedMs: () => threads.reduce((sum, thread) => sum + workedMs(thread), 0),
    async rested() {
      let lastRunning = now();
      while (now() - lastRunning < REST_MS) {
        await sleep(1);
        if (threads.some((thread) => read(thread, 'stat').includes(') R '))) lastRunning = now();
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
  new MutationObserver(() => {
    if (controls.querySelector('button').textContent === window.awaited)
      window.answered ??= performance.timeOrigin + performance.now();
  }).observe(controls, { subtree: true, childList: true, characterData: true });
}

async function timeClick(page, threads, name, awaited) {
  await button(page, name).hover();
  await page.evaluate((text) => void Object.assign(window, { awaited: text, answered: undefined }), awaited);
  await page.mouse.down();
  const [rested] = await Promise.all([threads.rested(), page.mouse.up()]);
  await button(page, awaited).waitFor();
  const { clicked, answered } = await page.evaluate(() => ({
    clicked: window.clicked,
    answered: window.answered,
  }));
  return { shown: answered - clicked, rested: Math.max(0, rested - clicked) };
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
  const threads = await solverThreads(app);
  await page.keyboard.press('1');
  await button(page, 'Align').click();
  await stackStatus(page).getByText('Aligned', { exact: true }).waitFor();

  const flips = [];
  for (let round = 0; round < 10; round++) flips.push(await timeKey(page, 'ArrowRight'));
  report('Next frame at 100%', flips);
  console.log(`Mean at 100%: ${(await timeKey(page, 'm')).toFixed(0)} ms`);
  await page.keyboard.press('v');

  await makeSolvingEndless(page);
  const [pauses, stops] = [[], []];
  let pausedWork = 0;
  for (let round = 0; round < ROUNDS; round++) {
    await button(page, 'Align').click();
    await sleep(250 + ((round * 137) % 400));
    pauses.push(await timeClick(page, threads, 'Pause', 'Resume'));
    const before = threads.workedMs();
    await sleep(200);
    pausedWork += threads.workedMs() - before;
    await button(page, 'Resume').click();
    await sleep(100 + ((round * 61) % 200));
    stops.push(await timeClick(page, threads, 'Stop', 'Align'));
  }
  for (const [name, runs] of Object.entries({ Pause: pauses, Stop: stops })) {
    report(
      `${name}, until the solver’s threads rest`,
      runs.map((run) => run.rested),
      LIMIT_MS,
    );
    report(
      `${name}, until the window says so`,
      runs.map((run) => run.shown),
      LIMIT_MS,
    );
  }
  console.log(`Solver’s processor time in ${ROUNDS * 0.2} s of pause: ${pausedWork.toFixed(1)} ms`);

  const longTasks = await page.evaluate(() => window.longTasks);
  console.log(`Renderer tasks over ${LIMIT_MS} ms: ${longTasks.length} ${longTasks.join(', ')}`);
  if (longTasks.length > 0) process.exitCode = 1;
  // A count of 0 means something only if a long task would have been seen.
  await page.evaluate(() =>
    setTimeout(() => {
      for (const end = performance.now() + 60; performance.now() < end;);
    }),
  );
  await page.waitForFunction((count) => window.longTasks.length > count, longTasks.length, { timeout: 5000 });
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
