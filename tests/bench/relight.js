// How fast the light follows the pointer in a window of 1360x850: node tests/bench/relight.js [FOLDER], after a build.
// Without a folder, which needs an .lp file, it renders 6 frames of 24 megapixels.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { merged } from '../e2e/window/picture-support.js';
import { button, picture, readPicture, resize } from '../e2e/window/support.js';
import { idle, send } from '../support/bridge.js';
import { launchApp } from '../support/electron.js';
import { makeSample } from '../support/sample.js';

const SECONDS = 3;
const LEAST_RATE = 30;

/** In the page: moves the pointer round a circle at every refresh, and counts the pictures that are drawn. */
async function circle({ x, y, width, height, seconds }) {
  const context = document.querySelector('canvas[aria-label=Picture]').getContext('2d');
  let drawn = 0;
  context.drawImage = (...parts) => {
    drawn++;
    CanvasRenderingContext2D.prototype.drawImage.apply(context, parts);
  };
  for (const start = performance.now(); performance.now() - start < 1000 * seconds;) {
    const angle = (await new Promise(requestAnimationFrame)) / 300;
    const [clientX, clientY] = [
      x + width / 2 + 200 * Math.cos(angle),
      y + height / 2 + 200 * Math.sin(angle),
    ];
    dispatchEvent(new PointerEvent('pointermove', { clientX, clientY }));
  }
  return drawn / seconds;
}

async function measure(launched) {
  const { page } = launched;
  await resize(launched, 1360, 850);
  await idle(page);
  await send(page, 'set-merge', { merge: { kind: 'normals' } });
  await send(page, 'merge');
  await merged(page);
  for (const zoom of ['Fit', '1:1']) {
    await button(page, zoom).click();
    for (const rendering of ['relit', 'specular']) {
      await page.getByLabel('Show', { exact: true }).selectOption(rendering);
      await readPicture(page);
      const box = await picture(page).boundingBox();
      await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
      await page.mouse.down();
      const rate = await page.evaluate(circle, { ...box, seconds: SECONDS });
      await page.mouse.up();
      console.log(`${zoom}, ${rendering}: ${rate.toFixed(0)} pictures a second (at least ${LEAST_RATE})`);
      if (rate < LEAST_RATE) process.exitCode = 1;
    }
  }
}

const given = process.argv[2];
const folder = given ? resolve(given) : mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
try {
  if (!given) await makeSample(folder, { width: 6000, height: 4000, frames: 6, withLights: true });
  const launched = await launchApp({ args: [folder] });
  await measure(launched).finally(launched.dispose);
} finally {
  if (!given) rmSync(folder, { recursive: true });
}
