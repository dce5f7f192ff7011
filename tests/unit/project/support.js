import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { withFingerprints } from '#out/stack/project/fingerprint.js';
import { newProject } from '#out/stack/project/project.js';
import { saveProject } from '#out/stack/project/save.js';
import { withSolve } from '#out/stack/project/solve.js';

export function put(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

const INFO = { width: 40, height: 30, depth: 'uint8', channels: 3, format: 'jpeg' };

const shiftedBy = (x) => ({
  matrix: [
    [1, 0, x],
    [0, 1, 0],
    [0, 0, 1],
  ],
  status: 'aligned',
  error: 0.1,
});

/** Saves `<root>/stack/work.stillstack` with a result. Projects never decode, so any bytes do as images. */
export async function savedProject(root) {
  const folder = join(root, 'stack');
  const [a, b, c] = ['a.jpg', 'b ü.jpg', 'c.jpg'].map((name, n) =>
    put(join(folder, 'images', name), `image ${n}`),
  );
  const blank = newProject({
    frames: [{ path: a }, { path: b }, { path: c, excluded: true }],
    lightFile: put(join(folder, 'lights.lp'), 'lights'),
  });
  blank.settings.mask = put(join(folder, 'mask.png'), 'mask');
  blank.settings.crop = { left: 1, top: 2, right: 30, bottom: 20 };
  const alignment = { reference: 0, frames: [shiftedBy(0), shiftedBy(1.25)], finished: true };
  const project = withSolve(await withFingerprints(blank), [INFO, INFO], { alignment });
  const path = join(folder, 'work.stillstack');
  await saveProject(path, project);
  return { project, path, folder, images: [a, b, c], alignment };
}
