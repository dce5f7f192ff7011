import { openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Opens a temporary file that has no name, so that nothing is left behind however the process ends. Returns the
 * cause if it cannot: most stacks never need the file.
 */
export function openSpillFile(): number | string {
  const path = join(tmpdir(), `stillstack-${process.pid}-${Math.random().toString(36).slice(2)}.frames`);
  try {
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return descriptor;
  } catch (error) {
    return (error as Error).message;
  }
}
