// What must hold after any kill, of the command or of the app.
import assert from 'node:assert/strict';
import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openProject } from '#out/stack/project/open.js';
import { snapshot } from './snapshot.js';

/** The project, if there is one yet, opens with all its images. Gives it. */
export async function assertProjectOpens(path) {
  if (!existsSync(path)) return undefined;
  const { project, problems } = await openProject(path);
  assert.deepEqual(problems, []);
  return project;
}

/** Every visible file equals its namesake in one of the `whole` snapshots. Gives those of the first. */
export function assertNothingHalfWritten(folder, ...whole) {
  const files = Object.entries(snapshot(folder)).filter(([name]) => !basename(name).startsWith('.'));
  for (const [name, hash] of files) {
    assert.ok(
      whole.some((each) => each[name] === hash),
      `${name} is not what an unbroken run writes`,
    );
  }
  return files.filter(([name, hash]) => whole[0][name] === hash).map(([name]) => name);
}

/** Changes whenever one of the files is written again. */
export function writeTimes(folder, names) {
  return names.map((name) => [name, statSync(join(folder, name), { bigint: true }).mtimeNs]);
}
