import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { merge } from '#out/stack/library.js';
import { decodeSrgb } from '#out/workers/images/colour/curves.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import {
  degreesBetween,
  dome,
  dot,
  lightFileText,
  readRaster,
  saveCapture,
  unit,
} from '../../support/rti.js';
import { texture } from '../../support/scenes.js';

const WIDTH = 96;
const AS_THEY_LIE = { align: false, threads: 1 };

const heightAt = (x, y) => 6 * Math.sin(x / 9) * Math.cos(y / 11) + 0.1 * x - 0.05 * y;
const normalAt = (x, y) =>
  unit([heightAt(x - 0.5, y) - heightAt(x + 0.5, y), heightAt(x, y + 0.5) - heightAt(x, y - 0.5), 1]);
const albedoAt = (x, channel) => (x < WIDTH / 2 ? [0.6, 0.3, 0.15] : [0.2, 0.4, 0.5])[channel];
const matt = (x, y, channel, light) => albedoAt(x, channel) * Math.max(dot(normalAt(x, y), light), 0);

function glossyAndShadowed(x, y, channel, light) {
  if (y > 40 && light[0] > 0.3) return 0.01 * albedoAt(x, channel);
  const mirroring = dot(normalAt(x, y), unit([light[0], light[1], light[2] + 1]));
  return matt(x, y, channel, light) + 1.5 * Math.max(mirroring, 0) ** 80;
}

async function meanError(path, truthAt = normalAt) {
  const { width, samples } = await readRaster(path);
  let sum = 0;
  for (let pixel = 0; pixel < samples.length / 3; pixel++) {
    const found = [...samples.subarray(3 * pixel, 3 * pixel + 3)].map((value) => value / 32767.5 - 1);
    sum += degreesBetween(found, truthAt(pixel % width, Math.floor(pixel / width)));
  }
  return sum / (samples.length / 3);
}

test('a glossy surface with shadows gives its normals, colour and height', async () => {
  const folder = temporaryFolder();
  await saveCapture(join(folder, 'in'), dome(24), glossyAndShadowed);
  const flags = ['--no-align', '--out', 'n.png', '--albedo', 'a.png', '--height', 'h.tif'];
  expect((await runCli(['merge', 'normals', 'in/lights.lp', ...flags], { cwd: folder })).status).toBe(0);
  expect(await meanError(join(folder, 'n.png'))).toBeLessThan(0.6);

  const albedo = (await readRaster(join(folder, 'a.png'))).samples;
  const misses = [...albedo].map((value, at) =>
    Math.abs(decodeSrgb(value / 255) - albedoAt(Math.floor(at / 3) % WIDTH, at % 3)),
  );
  expect(misses.reduce((sum, miss) => sum + miss) / misses.length).toBeLessThan(0.025);

  const heights = (await readRaster(join(folder, 'h.tif'))).samples;
  const offsets = heights.map((height, at) => height - heightAt(at % WIDTH, Math.floor(at / WIDTH)));
  expect(heights).toBeInstanceOf(Float32Array);
  expect(Math.min(...heights)).toBe(0);
  expect(Math.max(...offsets) - Math.min(...offsets)).toBeLessThan(0.5);
});

test('shadows that stray light lifts do not bend a surface', async () => {
  const folder = temporaryFolder();
  const halfShadowed = (x, y, channel, light) => matt(x, y, channel, light) * (light[0] > 0.5 ? 0.3 : 1);
  await saveCapture(folder, dome(24), halfShadowed, { width: 48, height: 36 });
  const out = join(temporaryFolder(), 'n.png');
  await merge('normals', folder, { ...AS_THEY_LIE, out });
  expect(await meanError(out)).toBeLessThan(2);
});

test('linear values are taken as such only with linear, and heights fill 16 bits', async () => {
  const folder = temporaryFolder();
  const files = await saveCapture(folder, dome(8), matt, { encode: (light) => light, Samples: Uint16Array });
  const [right, wrong, height] = ['right.tif', 'wrong.tif', 'height.png'].map((name) => join(folder, name));
  const lights = join(folder, 'lights.lp');
  await merge('normals', files.toReversed(), { ...AS_THEY_LIE, lights, linear: true, out: right, height });
  await merge('normals', lights, { ...AS_THEY_LIE, out: wrong });
  expect(await meanError(right)).toBeLessThan(0.1);
  expect(await meanError(wrong)).toBeGreaterThan(5);
  const { samples } = await readRaster(height);
  expect([Math.min(...samples), Math.max(...samples)]).toEqual([0, 65535]);
});

test('three lights are enough, and those of another series go by their order', async () => {
  const folder = temporaryFolder();
  const lights = [
    [0.4, 0, 0.9],
    [-0.2, 0.35, 0.9],
    [-0.2, -0.35, 0.9],
  ];
  const files = await saveCapture(folder, lights.map(unit), matt, { listed: false, Samples: Uint16Array });
  const [out, listed] = [join(folder, 'n.png'), join(folder, 'ball.lp')];
  writeFileSync(listed, lightFileText(['z.jpg', 'y.jpg', 'x.jpg'], lights));
  await merge('normals', files, { ...AS_THEY_LIE, lights: listed, out });
  expect(await meanError(out)).toBeLessThan(0.1);
});

test("a turned frame's light turns with it, in the merge and beside the copies", async () => {
  const folder = temporaryFolder();
  const [side, grain, lights] = [160, texture(3), dome(6).map(([x, y, z]) => unit([x, y, 2 * z]))];
  const isTurned = (frame) => frame === 2 || frame === 3;
  const lit = (x, y, light) => (0.45 + 0.25 * grain(x, y)) * dot(normalAt(x, y), light);
  await saveCapture(
    join(folder, 'in'),
    lights.map(([x, y, z], frame) => (isTurned(frame) ? [y, -x, z] : [x, y, z])),
    (x, y, _, light, frame) => (isTurned(frame) ? lit(y, side - 1 - x, lights[frame]) : lit(x, y, light)),
    { width: side, height: side },
  );
  const flags = ['--out', 'n.png', '--model', 'rigid', '--save-imgs'];
  expect((await runCli(['merge', 'normals', 'in', ...flags], { cwd: folder })).status).toBe(0);
  expect(await meanError(join(folder, 'n.png'))).toBeLessThan(2);
  const copied = readFileSync(join(folder, 'out/lights.lp'), 'utf8').split('\n')[3];
  expect(degreesBetween(copied.split(' ').slice(-3).map(Number), lights[2])).toBeLessThan(0.5);
});

test("a batch makes each stack's pictures from its own lights, and only once", async () => {
  const folder = temporaryFolder();
  await saveCapture(join(folder, 'stacks/a'), dome(7), matt);
  await saveCapture(join(folder, 'stacks/b'), dome(9), matt);
  const batch = ['batch', 'stacks', '--no-align', '--merge', 'normals', '--height', 'height.tif'];
  expect((await runCli(batch, { cwd: folder })).status).toBe(0);
  for (const stack of 'ab') {
    expect(await meanError(join(folder, 'stacks', stack, 'aligned/normals.tif'))).toBeLessThan(1);
    expect(existsSync(join(folder, 'stacks', stack, 'aligned/height.tif'))).toBe(true);
  }
  expect((await runCli(batch, { cwd: folder })).stdout.match(/skipped/g)).toHaveLength(2);
});

describe('lights that tell no surface are refused before any work', () => {
  const arc = [-0.6, -0.2, 0.1, 0.4, 0.7, 0.9].map((angle) => [
    Math.sin(angle),
    0.3 * Math.cos(angle),
    Math.cos(angle),
  ]);
  test.for([
    ['too few', 'normals', 2, dome(2), /at least three lights, and there are only 2/],
    ['too few for a PTM', 'ptm', 5, dome(5), /at least six lights/],
    ['in one plane', 'normals', 6, arc, /lie in one plane/],
    ['of another count', 'normals', 6, dome(5), /given\.lp has 5 lights, but there are 6 frames/],
    ['of no direction', 'normals', 4, [...dome(3), [0, 0, 0]], /lit 4\.png a light without a direction/],
    ['from behind', 'normals', 4, dome(4).map(([x, y, z]) => [x, y, -z]), /behind the object/],
    ['none', 'normals', 4, undefined, /lights of .*lit 1\.png .* are unknown/],
  ])('%s', async ([, kind, frames, lights, message]) => {
    const folder = temporaryFolder();
    const files = await saveCapture(folder, dome(frames), matt, { width: 16, height: 16, listed: false });
    const given = lights && join(folder, 'given.lp');
    if (lights)
      writeFileSync(
        given,
        lightFileText(
          files.slice(0, lights.length).map((file) => basename(file)),
          lights,
        ),
      );
    const stages = [];
    const out = join(folder, kind === 'ptm' ? 'out.ptm' : 'out.png');
    await expect(
      merge(kind, files, { lights: given, out, threads: 1, onProgress: ({ stage }) => stages.push(stage) }),
    ).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
    expect(stages).not.toContain('Loading');
  });
});
