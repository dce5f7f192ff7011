import { existsSync } from 'node:fs';
import { join, parse, resolve, sep } from 'node:path';

/** The absolute paths that match, in no order and whatever their case. With `folders`, folders match too. */
export async function expandGlob(pattern: string, { folders = false } = {}): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  // Folders that exist are meant as they are spelled, even with brackets in their names.
  const absolute = resolve(pattern);
  // On Windows the root may be a whole network share.
  let cwd = parse(absolute).root;
  const parts = absolute.slice(cwd.length).split(sep);
  while (parts.length > 1 && existsSync(join(cwd, parts[0]!))) cwd = join(cwd, parts.shift()!);
  const wildcards = parts.join('/').replace(/[()]|^!/g, '\\$&');
  const options = { cwd, caseSensitiveMatch: false, expandDirectories: false, onlyFiles: !folders };
  return (await glob(wildcards, options)).map((path) => resolve(cwd, path));
}
