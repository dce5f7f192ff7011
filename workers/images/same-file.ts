import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';

/** Equal for two paths that name the same place, existing or not, through whichever links. */
export async function realLocation(path: string): Promise<string> {
  const absolute = resolve(path);
  try {
    return await realpath(absolute);
  } catch {
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(await realLocation(parent), basename(absolute));
  }
}

/** The same for a file under any of its names, links and spellings. */
async function identityOf(path: string): Promise<string> {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  // Some network drives have no file numbers.
  return stats?.ino ? `${stats.dev}:${stats.ino}` : realLocation(path);
}

/** The first of `outputs` that is one of `inputs`, and so must not be written. */
export async function findInput(outputs: string[], inputs: string[]): Promise<string | undefined> {
  const identities = new Set(await Promise.all([...new Set(inputs)].map(identityOf)));
  for (const path of outputs) if (identities.has(await identityOf(path))) return path;
  return undefined;
}
