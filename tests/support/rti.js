// Rendered captures under known lights, and measures of what is made of them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openFrame } from '#out/workers/pixels/open-frame.js';
import { leastSquares } from '#out/workers/merge/least-squares.js';
import { encodeSrgb } from '#out/workers/images/colour/curves.js';
import { toSharp } from './images.js';

export const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);
export const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));
export const degreesBetween = (a, b) => (180 / Math.PI) * Math.acos(Math.min(dot(unit(a), unit(b)), 1));
export const readRaster = (path) => openFrame({ path }, ({ decode }) => decode());

/** Spread evenly from 20 to 75 degrees above the table. */
export const dome = (count) =>
  Array.from({ length: count }, (_, index) => {
    const z = 0.34 + (0.63 * (index + 0.5)) / count;
    return [Math.sqrt(1 - z * z) * Math.cos(2.4 * index), Math.sqrt(1 - z * z) * Math.sin(2.4 * index), z];
  });

export const lightFileText = (names, lights) =>
  [names.length, ...names.map((name, index) => [name, ...lights[index]].join(' ')), ''].join('\n');

/** Saves a PNG for each light, and `lights.lp` unless `listed` is false. `lightAt(x, y, channel, light, frame)` is linear. */
export async function saveCapture(folder, lights, lightAt, options = {}) {
  const { width = 96, height = 72, encode = encodeSrgb, Samples = Uint8Array, listed = true } = options;
  mkdirSync(folder, { recursive: true });
  const names = lights.map((_, frame) => `lit ${frame + 1}.png`);
  const white = Samples === Uint8Array ? 255 : 65535;
  for (const [frame, light] of lights.entries()) {
    const samples = Samples.from({ length: 3 * width * height }, (_, at) => {
      const value = lightAt(Math.floor(at / 3) % width, Math.floor(at / 3 / width), at % 3, light, frame);
      return Math.round(white * encode(Math.min(value, 1)));
    });
    await toSharp({ width, height, channels: 3, samples }).png().toFile(join(folder, names[frame]));
  }
  if (listed) writeFileSync(join(folder, 'lights.lp'), lightFileText(names, lights));
  return names.map((name) => join(folder, name));
}

/** How well a PTM, and an exact fit to each colour of the `fitted` frames, predict the `others`: both in dB. */
export function predictions(ptm, fitted, others) {
  const termsOf = ([u, v]) => [u * u, v * v, u * v, u, v, 1];
  const ofEach = fitted.map((_, one) =>
    leastSquares(
      fitted.map(({ light }, frame) => ({ terms: termsOf(light), value: Number(frame === one), weight: 1 })),
      6,
    ),
  );
  let [stored, exact] = [0, 0];
  for (const { light, samples } of others) {
    const weights = ofEach.map((coefficients) => dot(coefficients, termsOf(light)));
    for (let pixel = 0; pixel < samples.length / 3; pixel++) {
      ptm.shade(pixel % ptm.width, Math.floor(pixel / ptm.width), light).forEach((value, channel) => {
        const at = 3 * pixel + channel;
        const best = fitted.reduce((sum, frame, index) => sum + weights[index] * frame.samples[at], 0);
        stored += (value - samples[at]) ** 2;
        exact += (Math.min(Math.max(best, 0), 255) - samples[at]) ** 2;
      });
    }
  }
  const decibels = (error) => 10 * Math.log10((255 ** 2 * others.length * others[0].samples.length) / error);
  return { stored: decibels(stored), exact: decibels(exact) };
}
