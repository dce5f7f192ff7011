import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { declarationOf, MERGE_KINDS, usualFileName } from '#out/messages/merge-kinds.js';
import { send } from '../../support/bridge.js';
import { runCli } from '../../support/cli.js';
import { sampleIn } from './picture-support.js';
import { rawStackIn } from './raw-support.js';
import { expect, test } from './support.js';

const LOOK = { exposure: 0.5, highlights: -40, shadows: 30, localContrast: 20, saturation: -10 };
const LOOK_FLAGS = [
  '--exposure=0.5',
  '--highlights=-40',
  '--shadows=30',
  '--local-contrast=20',
  '--saturation=-10',
];

const digestOf = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');

test('the window’s file equals the command’s for every kind', async ({ launch, folder }) => {
  test.slow();
  const { page, answerOpen, answerSave } = await launch();

  async function open(directory) {
    await answerOpen(directory);
    await send(page, 'open-folder');
  }

  async function compare(directory, merge, name, flags = [], options = {}) {
    const [own, other] = ['window', 'command'].map((side) => join(folder, `${side}-${name}`));
    await send(page, 'set-merge', { merge });
    await send(page, 'merge');
    await answerSave(own);
    const { frames, alignment, settings, notices } = await send(page, 'save-picture', { options });
    expect(notices.filter(({ level }) => level === 'error')).toEqual([]);
    const reference = frames.find(({ id }) => id === alignment.referenceId).name;
    const alike = ['--reference', reference, '--model', settings.model, ...flags];
    const { status, stderr } = await runCli(['merge', merge.kind, directory, ...alike, '--out', other]);
    expect(status, stderr).toBe(0);
    expect.soft(digestOf(own), name).toBe(digestOf(other));
  }

  const samples = { focus: { frames: 4 }, bracket: { frames: 3 }, light: { frames: 8, withLights: true } };
  for (const [stack, options] of Object.entries(samples)) {
    const { directory } = await sampleIn(folder, stack, { ...options, format: 'jpeg' });
    await open(directory);
    for (const kind of MERGE_KINDS.filter((each) => (declarationOf(each).stack ?? 'focus') === stack))
      await compare(directory, { kind }, usualFileName(kind));
    if (stack !== 'bracket') continue;
    await compare(directory, { kind: 'exposure', ...LOOK }, 'look.png', LOOK_FLAGS);
    const radiance = { kind: 'radiance', ...LOOK };
    await compare(directory, radiance, 'toned.tif', [...LOOK_FLAGS, '--bits', 16], { deep: true });
    await compare(directory, radiance, 'gain.jpg', [...LOOK_FLAGS, '--gain-map'], { gainMap: true });
  }

  const raw = await rawStackIn(folder, [-2, 0, 2]);
  await open(raw);
  await compare(raw, { kind: 'exposure', whiteBalance: 4000 }, 'raw.jpg', ['--white-balance', 4000]);
  await compare(raw, { kind: 'radiance' }, 'raw.dng');
});
