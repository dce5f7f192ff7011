import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';

/** The absolute paths that match, in no order and whatever their case. With `folders`, folders match too. */
export async function expandGlob(pattern: string, { folders = false } = {}): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  // Folders that exist are meant as they are spelled, even with brackets in their names.
  const parts = resolve(pattern).split(sep);
  let fixed = 1;
  while (fixed < parts.length - 1 && existsSync(parts.slice(0, fixed + 1).join(sep))) fixed++;
  const cwd = parts.slice(0, fixed).join(sep) + sep;
  const wildcards = parts
    .slice(fixed)
    .join('/')
    .replace(/[()]|^!/g, '\\$&');
  const options = { cwd, caseSensitiveMatch: false, expandDirectories: false, onlyFiles: !folders };
  return (await glob(wildcards, options)).map((path) => resolve(cwd, path));
}
