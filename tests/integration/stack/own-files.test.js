// A run shares its folder with earlier results, other runs and other programs.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { align, merge } from 'stillstack';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { copyFrames, sharedSample } from '../../support/stacks.js';

const sample = sharedSample({ width: 160, height: 120, frames: 3, kind: 'focus' });
const newStack = () => copyFrames(sample, temporaryFolder());

/** Gives an `onProgress` that acts once, as a stage begins. */
function at(wanted, act) {
  let isDone = false;
  return ({ stage }) => {
    if (stage === wanted && !isDone) act();
    isDone ||= stage === wanted;
  };
}

test('merged pictures, maps and copies in the frames’ folder never become frames', async () => {
  const paths = newStack();
  const folder = dirname(paths[0]);
  await align(folder, { save: { directory: folder, format: 'png' } });
  const options = { out: join(folder, 'sharp.jpg'), depthMap: join(folder, 'depth.tif'), overwrite: true };
  await merge('focus', folder, options);
  const { frames } = await merge('focus', folder, options);
  expect(frames.map(({ file }) => file)).toEqual(paths);
  const named = await align([paths[0], options.out]);
  expect(named.frames.map(({ file }) => basename(file))).toEqual([basename(paths[0]), 'sharp.jpg']);
});

test.each([
  ['aligning', (paths, folder, onProgress) => align(paths, { onProgress })],
  ['exporting', (paths, directory, onProgress) => align(paths, { onProgress, save: { directory } })],
  [
    'merging',
    (paths, folder, onProgress) => merge('mean', paths, { onProgress, out: join(folder, 'copy-2.jpg') }),
  ],
])('a frame that changes while it is being aligned is an error in %s', async (_, run) => {
  const [paths, folder] = [newStack(), temporaryFolder()];
  const running = run(
    paths,
    folder,
    at('Aligning', () => copyFileSync(paths[0], paths[1])),
  );
  await expect(running).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(`${paths[1]} changed`),
  });
  expect(existsSync(join(folder, 'copy-2.jpg'))).toBe(false);
});

test('a frame that changes after it was read for a merge is an error', async () => {
  const [paths, out] = [newStack(), join(temporaryFolder(), 'mean.png')];
  const onProgress = at('Merging', () => copyFileSync(paths[0], paths[2]));
  await expect(merge('mean', paths, { out, onProgress })).rejects.toThrow(`${paths[2]} changed`);
  expect(existsSync(out)).toBe(false);
});

test.each(['mean.png', 'mean.tif'])(
  '%s, written by another job meanwhile, is replaced only with overwrite',
  async (name) => {
    const run = (out, overwrite) =>
      merge('mean', sample.files, {
        out,
        overwrite,
        align: false,
        onProgress: at('Merging', () => writeFileSync(out, 'theirs')),
      });
    const [kept, replaced] = [join(temporaryFolder(), name), join(temporaryFolder(), name)];
    await expect(run(kept, false)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining('exists already'),
    });
    await run(replaced, true);
    expect([kept, replaced].map((path) => readFileSync(path, 'latin1') === 'theirs')).toEqual([true, false]);
  },
);

test('merged pictures are merged again without their own result, and copies only give way to their own folder', async () => {
  const [slabs, copies, paths] = [temporaryFolder(), temporaryFolder(), newStack()];
  for (const name of ['a.png', 'b.png']) await merge('mean', paths, { out: join(slabs, name), align: false });
  const again = () => merge('mean', slabs, { out: join(slabs, 'all.png'), align: false, overwrite: true });
  await again();
  expect((await again()).frames.map(({ file }) => basename(file))).toEqual(['a.png', 'b.png']);
  await align(newStack(), { save: { directory: copies } });
  const { frames, warnings } = await merge('mean', [dirname(paths[0]), copies], {
    out: join(slabs, 'both.png'),
    align: false,
  });
  expect(frames).toHaveLength(6);
  expect(warnings).toContainEqual(expect.stringMatching(/^Going by their names, .* copies of other frames/));
});
