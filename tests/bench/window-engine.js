// Times opening and aligning in the window beside `stillstack align`: node window-engine.js [folder] [rounds]
// Without a folder, it renders 12 frames of 24 megapixels.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { stateOf } from '../support/bridge.js';
import { runCli } from '../support/cli.js';
import { launchApp } from '../support/electron.js';
import { makeSample } from '../support/sample.js';

const LIMIT = 1.6;

async function timeCommand(folder) {
  const start = performance.now();
  const { status, stderr } = await runCli(['align', folder]);
  assert.equal(status, 0, stderr);
  return (performance.now() - start) / 1000;
}

/** In a fresh app, with the page drawing its thumbnails and the picture as it does for a user. */
async function timeWindow(folder) {
  const { page, answerOpen, dispose } = await launchApp();
  try {
    await page.getByRole('button', { name: 'Open folder' }).waitFor();
    await answerOpen(folder);
    const [loading, aligning] = await page.evaluate(async () => {
      const seconds = [];
      for (const type of ['open-folder', 'align']) {
        const start = performance.now();
        await window.stillstack.send({ type });
        seconds.push((performance.now() - start) / 1000);
      }
      return seconds;
    });
    assert.ok((await stateOf(page)).alignment.finished);
    return { loading, aligning, window: loading + aligning };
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
    rows.push({ command: await timeCommand(folder), ...(await timeWindow(folder)) });
  }
} finally {
  if (!given) rmSync(folder, { recursive: true });
}
const median = (key) => rows.map((row) => row[key]).sort((a, b) => a - b)[rows.length >> 1];
const ratio = median('window') / median('command');
console.table(
  Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => +row[key].toFixed(2))])),
);
console.log(
  `By the median seconds, the window takes ${ratio.toFixed(2)} times the command's time (limit ${LIMIT}).`,
);
process.exit(ratio <= LIMIT ? 0 : 1);
