// Times opening and aligning in the window beside `stillstack align`: node window-align.js [folder] [rounds]
// Without a folder, it renders 12 frames of 24 megapixels.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stateOf } from '../support/bridge.js';
import { runCli } from '../support/cli.js';
import { launchApp } from '../support/electron.js';
import { makeSample } from '../support/sample.js';

/** The time that choosing a folder takes, in which the app finishes starting. */
const CHOOSING_MILLISECONDS = 2000;

async function timeCommand(folder) {
  const start = performance.now();
  const { status, stderr } = await runCli(['align', folder]);
  assert.equal(status, 0, stderr);
  return (performance.now() - start) / 1000;
}

/** In a fresh app. Drawing competes for the same cores, all the more where there is no GPU. */
async function timeApp(folder) {
  const { page, answerOpen, dispose } = await launchApp();
  try {
    await page.getByRole('button', { name: 'Open folder' }).waitFor();
    await answerOpen(folder);
    await sleep(CHOOSING_MILLISECONDS);
    const seconds = await page.evaluate(async () => {
      const start = performance.now();
      for (const type of ['open-folder', 'align']) await window.stillstack.send({ type });
      return (performance.now() - start) / 1000;
    });
    assert.ok((await stateOf(page)).alignment.finished);
    return seconds;
  } finally {
    await dispose();
  }
}

const [given, rounds = 3] = process.argv.slice(2);
const folder = given ? resolve(given) : mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
const rows = [];
try {
  if (!given) await makeSample(folder, { width: 6000, height: 4000, frames: 12 });
  for (let round = 0; round < Number(rounds); round++) {
    rows.push({
      command: await timeCommand(folder),
      window: await timeApp(folder),
    });
  }
} finally {
  if (!given) rmSync(folder, { recursive: true });
}
const median = (key) => rows.map((row) => row[key]).sort((a, b) => a - b)[rows.length >> 1];
console.table(
  Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => +row[key].toFixed(2))])),
);
console.log(`Median seconds: command ${median('command').toFixed(2)}, window ${median('window').toFixed(2)}`);
