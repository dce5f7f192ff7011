import { afterAll, expect, test } from 'vitest';
import { DEFAULT_ALIGN_SETTINGS } from '#out/messages/align-settings.js';
import { valueOf } from '#out/messages/outcome.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { bends, saveFrames, shootBent } from '../../support/bent.js';
import { temporaryFolder } from '../../support/folders.js';
import { texture } from '../../support/scenes.js';

const engine = createEngine({ viewing: true });
afterAll(() => engine.close());
const job = async (kind, request) => valueOf(await engine.start(kind, request).outcome);

test.each([1, 2])('a view at a step of %i shows a frame through its field', async (step) => {
  const paint = texture(5, [7, 17]);
  const folder = await saveFrames(
    temporaryFolder(),
    shootBent((x, y) => 128 + 60 * paint(x, y), bends(2, 1.5)),
  );
  const { frames } = await job('find', { inputs: [folder] });
  await job('load', { frames });
  const alignment = await job('align', { frames, settings: { ...DEFAULT_ALIGN_SETTINGS, local: true } });
  const grid = { left: 40, top: 30, step, width: 70, height: 50 };
  const view = async (index, field) => {
    const layer = { frames: [frames[index]], matrices: [alignment.frames[index].matrix], fields: [field] };
    return (await job('view', { ...layer, blend: 'mean', grid, tone: { stops: 0, even: false } })).pixels;
  };
  const reference = await view(0, null);
  const mismatch = (pixels) => pixels.reduce((sum, value, at) => sum + Math.abs(value - reference[at]), 0);
  expect(mismatch(await view(1, alignment.frames[1].field))).toBeLessThan(mismatch(await view(1, null)) / 3);
});
