import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';

/** The hash of every file in and below a folder, hidden ones too, by relative path. */
export function snapshot(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  const hash = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
  return Object.fromEntries(
    names.map((name) => [
      name.replaceAll(sep, '/'),
      statSync(join(folder, name)).isFile() ? hash(join(folder, name)) : 'folder',
    ]),
  );
}
