import { join } from 'node:path';
import { merge } from 'stillstack';
import { expect } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { saveDng } from '../../support/images.js';
import { readRaster } from '../../support/rti.js';

export const [WIDTH, HEIGHT] = [160, 96];
/** These are the middles of the scene's patches. */
export const [CARD, ORANGE, LAMP] = [20, 60, 100].map((x) => [x, 24]);
export const ORANGE_LIGHT = [0.3, 0.15, 0.05];

/** Gives the light of a gray card, an orange patch and a white lamp, above a shaded wall. */
export const sceneWith =
  (lamp = 0.3) =>
  (x, y, channel) => {
    const patch = y < 48 && [0.18, ORANGE_LIGHT[channel], lamp][Math.floor(x / 40)];
    return patch || 0.02 + 0.1 * (1 + Math.sin(x / 9) * Math.cos(y / 7));
  };

/** Saves a DNG for each gain. `optionsOf` gives further options of `saveDng` by the frame's index. */
export function shootRaw(gains, scene = sceneWith(), optionsOf = () => ({}), folder = temporaryFolder()) {
  return gains.map((gain, index) =>
    saveDng(join(folder, `shot-${index}.dng`), WIDTH, HEIGHT, (...place) => gain * scene(...place), {
      seconds: gain / 100,
      ...optionsOf(index),
    }),
  );
}

/** Reads a file's values from 0 to 1, as a function of a pixel. */
export async function valuesOf(path) {
  const { width, channels, samples } = await readRaster(path);
  const white = { Uint8Array: 255, Buffer: 255, Uint16Array: 65535 }[samples.constructor.name] ?? 1;
  const at = ([x, y]) =>
    Array.from(samples.subarray((y * width + x) * channels).slice(0, channels), (value) => value / white);
  return Object.assign(at, { path, samples });
}

export async function merged(kind, inputs, name, options) {
  const out = join(temporaryFolder(), name);
  const { warnings } = await merge(kind, inputs, { out, align: false, ...options });
  return Object.assign(await valuesOf(out), { warnings });
}

export function expectNear(values, expected, tolerance) {
  const errors = values.map((value, index) => Math.abs(value - (expected[index] ?? expected)));
  expect(Math.max(...errors), `${values} against ${expected}`).toBeLessThan(tolerance);
}

export const spread = (values) => Math.max(...values) - Math.min(...values);
