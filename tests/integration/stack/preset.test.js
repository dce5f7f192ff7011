import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { valueOf } from '#out/messages/outcome.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { makeSample } from '../../support/sample.js';
import { worstDistance } from '../../support/stacks.js';

const STACKS = fileURLToPath(new URL('../../../../shared/stacks', import.meta.url));
const SMALL = { width: 320, height: 240, frames: 5, format: 'png' };

const engine = createEngine();
afterAll(() => engine.close());
const job = async (kind, request) => valueOf(await engine.start(kind, request).outcome);

/** By the images alone, without any light file. */
async function kindOf(...inputs) {
  const { frames } = await job('find', { inputs });
  await job('load', { frames });
  return (await job('recognise', { frames })).kind;
}

/** Writes what `change` makes of each frame, without its EXIF. */
function rewrite(frames, change, extension = 'png') {
  const folder = temporaryFolder();
  const write = ({ path }, index) => change(sharp(path), index).toFile(join(folder, `${index}.${extension}`));
  return Promise.all(frames.map(write)).then(() => folder);
}

test.each(['burst', 'microscopy'])(
  'the %s sample is recognised, and aligns to its true motions',
  async (kind) => {
    const folder = temporaryFolder();
    const { matrices, ...size } = await makeSample(folder, { kind });
    const { status, stdout, stderr } = await runCli(['align', folder, '--preset', 'auto', '--json']);
    expect([status, stderr]).toEqual([0, expect.stringContaining(`Preset ${kind}`)]);
    const found = JSON.parse(stdout).frames.map(({ matrix }) => matrix);
    expect(worstDistance(found, matrices, size)).toBeLessThan(0.3);
  },
);

test.each(['light', 'focus', 'bracket'])('a rendered %s stack is recognised by its content', async (kind) => {
  const { frames } = await job('sample', { directory: temporaryFolder(), kind, ...SMALL });
  expect(await kindOf(await rewrite(frames, (image) => image))).toBe(kind);
});

test('a lamp that moves in small steps is no burst', async () => {
  const { frames } = await job('sample', { directory: temporaryFolder(), kind: 'light' });
  expect(await kindOf(...frames.map(({ path }) => path))).toBe('light');
});

test('a single frame is too few to align, with a preset too', async () => {
  const [{ path }] = (await job('sample', { directory: temporaryFolder(), ...SMALL, frames: 2 })).frames;
  const { status, stderr } = await runCli(['align', path, '--preset', 'auto']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('at least two images')]);
});

test('a burst that drifts far is neither a moving lamp nor a focus stack', async () => {
  const [scene] = (await job('sample', { directory: temporaryFolder(), frames: 2 })).frames;
  const panned = (image, index) => image.extract({ left: 40 * index, top: 150, width: 520, height: 390 });
  expect(await kindOf(await rewrite(Array(10).fill(scene), panned))).toBe('burst');
});

test.each([
  ['focus', 0],
  ['focus', 110],
  ['bracket', 110],
])('a %s stack is not disguised by a frame that is all %i', async (kind, value) => {
  const { frames } = await job('sample', { directory: temporaryFolder(), kind, ...SMALL });
  const blanked = (image, index) => (index === 1 ? image.linear(0, value) : image);
  expect(await kindOf(await rewrite(frames, blanked))).toBe(kind);
});

test('brightness that comes and goes is a lamp, but a bracket may be in any order', async () => {
  const [scene] = (await job('sample', { directory: temporaryFolder(), ...SMALL, frames: 2 })).frames;
  const withGains = (...gains) =>
    rewrite(Array(gains.length).fill(scene), (image, index) => image.linear(gains[index], 0));
  expect(await kindOf(await withGains(1, 0.7, 0.4, 0.7, 1))).toBe('light');
  expect(await kindOf(await withGains(0.7, 0.35, 1, 0.5, 1.4))).toBe('bracket');
});

test('shaken frames with a blurred one and a passer-by are a burst, and as fading gray TIFFs microscopy', async () => {
  const [scene] = (await job('sample', { directory: temporaryFolder(), ...SMALL, frames: 2 })).frames;
  const frames = Array(6).fill(scene);
  const shaken = (image, index) =>
    image.extract({ left: (7 * index) % 20, top: (11 * index) % 16, width: 300, height: 220 });
  const walker = { create: { width: 24, height: 70, channels: 3, background: 'navy' } };
  const burst = await rewrite(frames, (image, index) =>
    shaken(image, index)
      .blur(index === 2 ? 1.2 : 0.3)
      .composite([{ input: walker, left: 30 + 40 * index, top: 90 }]),
  );
  expect(await kindOf(burst)).toBe('burst');
  const fading = (image, index) =>
    shaken(image, index)
      .linear(1 - 0.07 * index, 0)
      .toColourspace('b-w');
  expect(await kindOf(await rewrite(frames, fading, 'tif'))).toBe('microscopy');
});

test('align --preset chooses motion and reference, and other flags have the last word', async () => {
  const folder = temporaryFolder();
  await makeSample(folder, { kind: 'bracket', ...SMALL, frames: 3 });
  const align = async (...flags) => {
    const { stdout, stderr } = await runCli(['align', folder, '--json', ...flags]);
    return { ...JSON.parse(stdout), stderr };
  };
  expect((await align()).reference).toBe(1);
  const auto = await align('--preset', 'auto');
  expect(auto.reference).toBe(2);
  expect(auto.stderr).toContain('Preset bracket');
  const { reference, frames } = await align('--preset', 'microscopy', '--reference', 3);
  const [[a, b]] = frames[0].matrix;
  expect([reference, Math.hypot(a, b)]).toEqual([3, expect.closeTo(1, 9)]);
  expect(await runCli(['align', folder, '--preset', 'macro'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('light, bracket, focus'),
  });
});

describe.skipIf(!existsSync(STACKS))('public stacks', () => {
  const KINDS = {
    light: /^(rti|ps|normals|sphere)-/,
    bracket: /^(bracket|hdr)-/,
    focus: /^focus-/,
    microscopy: /^(microscopy-|hyperstacks)/,
    burst: /^series-/,
  };
  test.each(Object.entries(KINDS))('those of the kind %s are recognised', async (kind, pattern) => {
    const names = readdirSync(STACKS).filter((name) => pattern.test(name));
    expect(names).not.toEqual([]);
    for (const name of names) expect(await kindOf(join(STACKS, name)), name).toBe(kind);
  });
});
