import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { UNMOVED } from '#out/messages/alignment.js';
import { valueOf } from '#out/messages/outcome.js';
import { lights as findLights } from '#out/stack/library.js';
import { readLightFile } from '#out/workers/images/light-file.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { degreesBetween, dome, readRaster, saveCapture, unit } from '../../support/rti.js';
import { makeSample } from '../../support/sample.js';

const SPHERE = { x: 70.3, y: 58.6, radius: 40 };
const SIZE = { width: 144, height: 120, listed: false };
const LIGHTS = dome(9);

/** A mirror ball on a plain table that it casts a shadow on. `extra(seen, frame)` is what else it mirrors. */
function ball(extra = () => 0, hasLamp = () => true) {
  return (column, row, _, light, frame) => {
    const [x, y] = [(column - SPHERE.x) / SPHERE.radius, (SPHERE.y - row) / SPHERE.radius];
    const cover = Math.min(Math.max((1 - Math.hypot(x, y)) * SPHERE.radius + 0.5, 0), 1);
    const table = Math.hypot(x + light[0], y + light[1]) < 1 ? 0.08 : 0.3 * light[2];
    if (cover === 0) return table;
    const z = Math.sqrt(Math.max(1 - x * x - y * y, 0));
    const seen = [2 * z * x, 2 * z * y, 2 * z * z - 1];
    const lamp = hasLamp(frame) ? 3 * Math.exp(-((degreesBetween(seen, light) / 6) ** 2)) : 0;
    return table + cover * (0.01 + lamp + extra(seen, frame) - table);
  };
}

async function worstError(path, truth) {
  const found = await readLightFile(path);
  expect(found).toHaveLength(truth.length);
  return Math.max(
    ...found.map(({ direction }, index) => degreesBetween(direction.map(Number), truth[index])),
  );
}

test('lights are found past a window, glints and a bright wall, and a frame without one is named', async () => {
  const folder = temporaryFolder();
  const near = (seen, direction, degrees) => Number(degreesBetween(seen, direction) < degrees);
  const strays = (seen, frame) =>
    near(seen, [-0.1, -0.05, 1], 11) +
    near(seen, [Math.cos(2.4 * frame + 1.5), Math.sin(2.4 * frame + 1.5), 0.15], 2) +
    0.3 * near(seen, unit([-LIGHTS[frame][0], -LIGHTS[frame][1], 0.1]), frame === 4 ? 0 : 20);
  await saveCapture(
    join(folder, 'ball'),
    LIGHTS,
    ball(strays, (frame) => frame !== 4),
    SIZE,
  );
  const flags = ['--sphere', SPHERE.x, SPHERE.y, SPHERE.radius, '--out', 'found.lp'];
  const { status, stderr } = await runCli(['lights', ...flags, 'ball'], { cwd: folder });
  expect({ status, stderr }).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/lit 5\.png has no highlight/),
  });
  expect(await worstError(join(folder, 'found.lp'), LIGHTS.toSpliced(4, 1))).toBeLessThan(0.5);
  expect((await readLightFile(join(folder, 'found.lp')))[4].path).toBe(join(folder, 'ball/lit 6.png'));
});

test("the shaken sample's sphere gives the sample's lights, and the same normals as they do", async () => {
  const folder = temporaryFolder();
  await makeSample(join(folder, 'in'), { width: 480, height: 360, frames: 6, withLights: true });
  const out = join(folder, 'found.lp');
  const { warnings } = await findLights(join(folder, 'in'), { sphere: { x: 435, y: 45, radius: 30 }, out });
  const truth = (await readLightFile(join(folder, 'in/lights.lp'))).map(({ direction }) =>
    direction.map(Number),
  );
  expect(warnings).toEqual([]);
  expect(await worstError(out, truth)).toBeLessThan(1);

  const [listed, mirrored] = await Promise.all(
    [['listed.png'], ['mirrored.png', '--sphere', 435, 45, 30]].map(async (flags) => {
      await runCli(['merge', 'normals', 'in', '--out', ...flags], { cwd: folder });
      return (await readRaster(join(folder, flags[0]))).samples;
    }),
  );
  const difference = listed.reduce((sum, value, at) => sum + Math.abs(value - mirrored[at]), 0);
  expect(difference / listed.length / 65535).toBeLessThan(0.004);
});

test('a rough circle snaps to the outline, and stays where none shows', async () => {
  const engine = createEngine({ threads: 1 });
  onTestFinished(() => engine.close());
  const drawn = { x: 75, y: 55, radius: 45 };
  const snap = async (scene) => {
    const files = await saveCapture(temporaryFolder(), LIGHTS, scene, SIZE);
    const request = {
      frames: files.map((path) => ({ path, ...UNMOVED })),
      reference: 0,
      sphere: drawn,
      snap: true,
    };
    return valueOf(await engine.start('lights', request).outcome);
  };
  const { sphere, lights } = await snap(ball());
  for (const name of ['x', 'y', 'radius']) expect(Math.abs(sphere[name] - SPHERE[name])).toBeLessThan(0.6);
  expect(Math.max(...lights.map((light, frame) => degreesBetween(light, LIGHTS[frame])))).toBeLessThan(1.5);
  const inTheDark = (...place) => (ball()(...place) > 0.4 ? 1 : 0);
  expect((await snap(inTheDark)).sphere).toEqual(drawn);
});

test.for([
  ['outside the frame', { sphere: { x: 200, y: 50, radius: 30 } }, /does not lie in .*144x120/],
  ['where nothing shines', { sphere: { x: 12, y: 12, radius: 10 } }, /No highlight/],
  ['for a file that is no .lp', { sphere: SPHERE, out: 'lit 1.png' }, /end the name in \.lp/],
])('a sphere %s is refused', async ([, options, message]) => {
  const folder = temporaryFolder();
  await saveCapture(folder, LIGHTS.slice(0, 3), ball(), SIZE);
  const out = join(folder, options.out ?? 'found.lp');
  await expect(
    findLights(folder, { ...options, out, align: false, overwrite: true, threads: 1 }),
  ).rejects.toThrow(message);
});
