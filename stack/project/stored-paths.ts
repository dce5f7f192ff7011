import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { realLocation } from '../../workers/images/same-file.js';

// A path that leaves the project's folder is taken between real folders, as the system takes `..`:
// otherwise it would lead elsewhere when the project is reached through a symbolic link.

const leavesFolder = (stored: string) => stored === '..' || stored.startsWith('../');

const between = (folder: string, path: string) => relative(folder, path).replaceAll(sep, '/') || '.';

/** Gives the function that turns any of `paths` into what the project file stores for it. */
export async function pathStorer(projectPath: string, paths: string[]) {
  const home = dirname(resolve(projectPath));
  const real = new Map<string, string>();
  for (const folder of new Set([home, ...paths.map((path) => dirname(path))])) {
    real.set(folder, await realLocation(folder));
  }
  return (path: string): string => {
    const stored = between(home, path);
    if (!leavesFolder(stored)) return stored;
    return between(real.get(home)!, join(real.get(dirname(path))!, basename(path)));
  };
}

/** Gives the function that turns a stored path into an absolute one. */
export async function pathResolver(projectPath: string) {
  const home = dirname(resolve(projectPath));
  const realHome = await realLocation(home);
  return (stored: string): string => resolve(leavesFolder(stored) ? realHome : home, stored);
}
