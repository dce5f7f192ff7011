import { closeSync, openSync, unlinkSync } from 'node:fs';
import { type FileHandle, link, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { OutputError, OutputsExistError, systemCause } from './errors.js';
import { livingProcess } from './living-process.js';

type Content = string | Uint8Array | Uint8Array[] | ((file: FileHandle) => Promise<void>);

// A temporary file is hidden, so never taken for a frame, and tells which process on which machine owns it.
const MACHINE = hostname().replace(/\W/g, '_').slice(0, 64);
const TEMPORARY = /^\.stillstack-(\w*)-(\d+)-\w+\.tmp$/;
const ABANDONED_AFTER_MS = 24 * 3600 * 1000;

/** The system's errors become OutputErrors; a stop or a bad input passes through. */
export function unwritable(path: string, error: unknown): unknown {
  const cause = systemCause(error);
  return cause ? new OutputError(`Cannot write ${path}: ${cause}`, { cause: error }) : error;
}

function temporaryPath(directory: string): string {
  return join(directory, `.stillstack-${MACHINE}-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** On Windows, virus scanners and indexers hold a new file for a moment. */
async function renamePatiently(from: string, to: string): Promise<void> {
  for (let wait = 10; ; wait *= 2) {
    try {
      return await rename(from, to);
    } catch (error) {
      const held = ['EPERM', 'EACCES', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '');
      if (process.platform !== 'win32' || !held || wait > 1000) throw error;
      await setTimeout(wait);
    }
  }
}

/** Gives a file its name unless that is taken. Of any number of writers, on any machines, one succeeds. */
async function publishAsNew(temporary: string, path: string): Promise<void> {
  const isLinked = await link(temporary, path).then(
    () => true,
    // Over NFS, a link can be made and still be reported as being there already.
    async ({ code }) => code === 'EEXIST' && (await stat(temporary)).nlink === 2,
  );
  if (isLinked) return rm(temporary).catch(() => {});
  // The name is taken, or the disk has no hard links, as with exFAT. There an empty file holds it for a moment.
  const claim = await open(path, 'wx').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EEXIST') throw error;
    throw new OutputsExistError(`${path} exists already`);
  });
  try {
    await claim.close();
    await renamePatiently(temporary, path);
  } catch (error) {
    await rm(path, { force: true }).catch(() => {});
    throw error;
  }
}

/**
 * Afterwards `path` holds either all of the content or what it held before, even if the power fails.
 * With `mustBeNew`, a file that is there by the end stays, and an `OutputsExistError` is thrown.
 */
export async function writeAtomically(
  path: string,
  content: Content,
  { mustBeNew = false }: { mustBeNew?: boolean } = {},
): Promise<void> {
  const temporary = temporaryPath(dirname(path));
  try {
    const file = await open(temporary, 'wx');
    try {
      if (typeof content === 'function') await content(file);
      else for (const part of Array.isArray(content) ? content : [content]) await file.writeFile(part);
      await file.sync();
    } finally {
      await file.close();
    }
    await (mustBeNew ? publishAsNew : renamePatiently)(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw unwritable(path, error);
  }
}

/** The folders that `directory` still lacks, outermost first, and the one that they go in. */
async function missingFolders(directory: string): Promise<{ missing: string[]; base: string }> {
  const missing: string[] = [];
  let base = resolve(directory);
  for (; base !== dirname(base) && !(await stat(base).catch(() => false)); base = dirname(base))
    missing.unshift(base);
  return { missing, base };
}

/** With its parents. Node's recursive mkdir never returns on some file systems that refuse. */
export async function makeDirectory(directory: string): Promise<void> {
  try {
    for (const folder of (await missingFolders(directory)).missing) {
      await mkdir(folder).catch((error) => error.code === 'EEXIST' || Promise.reject(error));
    }
    if (!(await stat(directory)).isDirectory())
      throw new OutputError(`Cannot write in ${directory}: it is not a folder`);
  } catch (error) {
    throw unwritable(directory, error);
  }
}

/** Throws unless files can be made in `directory`, which need not exist yet. Only trying tells for sure. */
export async function checkWritable(directory: string): Promise<void> {
  const probe = temporaryPath((await missingFolders(directory)).base);
  try {
    closeSync(openSync(probe, 'wx'));
    unlinkSync(probe);
  } catch (error) {
    throw unwritable(directory, error);
  }
}

/** Throws now if a file could not be written at `path` after the long work. */
export async function checkFileWritable(path: string): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (stats && !stats.isFile()) throw new OutputError(`Cannot write ${path}: it is not a file`);
  await checkWritable(dirname(path));
}

/** Removes the temporary files of runs that were killed. Those of living ones, on any machine, stay. */
export async function removeLeftovers(directory: string): Promise<void> {
  for (const name of await readdir(directory).catch(() => [])) {
    const [, machine, pid] = TEMPORARY.exec(name) ?? [];
    if (!pid) continue;
    const path = join(directory, name);
    try {
      const ownerDied = machine === MACHINE && !livingProcess(Number(pid));
      if (ownerDied || Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MS) await rm(path);
    } catch {
      // Another run removed it first, or it is not ours to remove.
    }
  }
}
