// Stops a slow filter of photon's and keeps the picture: npm run example
import { defineModule, isStopped, move, startService } from 'stillstack/threads';
import { paintLandscape } from './landscape.js';

const tasks = defineModule(new URL('./darkroom.js', import.meta.url));
const [canvas, controls, file, stop, list] = ['canvas', 'fieldset', 'input', '#stop', 'ol'].map((selector) =>
  document.querySelector(selector),
);
let darkroom;

function log(text) {
  list.append(Object.assign(document.createElement('li'), { textContent: text }));
  list.scrollTop = list.scrollHeight;
}

/** Runs one thing at a time, and then shows the picture that the worker holds. */
async function work(run) {
  controls.disabled = true;
  try {
    await run();
    const { pixels, width, height } = await darkroom.call('read', []);
    Object.assign(canvas, { width, height });
    canvas.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), width), 0, 0);
  } catch (error) {
    log(`Failed: ${error.message}`);
  }
  controls.disabled = false;
}

async function load(picture, name) {
  const { width, height } = picture;
  const context = new OffscreenCanvas(width, height).getContext('2d');
  context.drawImage(picture, 0, 0);
  const pixels = new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
  await darkroom.call('load', [move(pixels), width, height]);
  log(`Loaded ${name}, ${width} × ${height}`);
}

async function apply({ value, textContent: title }) {
  log(`${title} has started`);
  const filtering = darkroom.call('apply', [value, log]);
  stop.onclick = () => filtering.stop();
  stop.disabled = false;
  try {
    await filtering;
    log(`${title} is done`);
  } catch (error) {
    if (!isStopped(error) || error.name === 'TerminatedError') throw error;
    log('Stopped. The picture is as it was');
  } finally {
    stop.disabled = true;
  }
}

for (const button of controls.querySelectorAll('button')) button.onclick = () => work(() => apply(button));
file.onchange = () => {
  const [chosen] = file.files;
  if (chosen) void work(async () => load(await createImageBitmap(chosen), chosen.name));
};

log(crossOriginIsolated ? 'This page has shared memory' : 'This page has no shared memory');
void work(async () => {
  darkroom = await startService(tasks.openDarkroom, []);
  await load(paintLandscape(960, 600), 'a landscape');
});
