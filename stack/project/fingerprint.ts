import { createHash } from 'node:crypto';
import { open, stat } from 'node:fs/promises';
import { inputFiles, type Fingerprint, type Project } from './project.js';

/** Small enough that hashing one never holds up the event loop. */
const CHUNK_BYTES = 1 << 20;

/** Reads into one buffer throughout: a stream's fresh ones cost more than the hashing. */
async function hashFile(path: string, size: number, signal?: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  const chunk = Buffer.allocUnsafe(Math.min(size, CHUNK_BYTES));
  const file = await open(path);
  try {
    for (let left = size; left > 0;) {
      signal?.throwIfAborted();
      const { bytesRead } = await file.read(chunk, 0, Math.min(left, chunk.length));
      if (bytesRead === 0) break;
      hash.update(chunk.subarray(0, bytesRead));
      left -= bytesRead;
    }
  } finally {
    await file.close();
  }
  return hash.digest('hex');
}

/** Undefined where `path` is not a readable file. Gives `known` back if the file is untouched. */
export async function fingerprintOf(
  path: string,
  known?: Fingerprint,
  signal?: AbortSignal,
): Promise<Fingerprint | undefined> {
  try {
    const stats = await stat(path);
    // Reading a pipe or a device might never end.
    if (!stats.isFile()) return undefined;
    const stamp = `${stats.mtimeMs}/${stats.ctimeMs}`;
    if (known?.size === stats.size && known.stamp === stamp) return known;
    return { size: stats.size, sha256: await hashFile(path, stats.size, signal), stamp };
  } catch {
    signal?.throwIfAborted();
    return undefined;
  }
}

export interface FileProblem {
  path: string;
  problem: 'missing' | 'changed';
}

export interface CheckedProject {
  project: Project;
  problems: FileProblem[];
}

interface CheckOptions {
  signal?: AbortSignal;
  /** Awaited before each file, with the share of files checked so far. */
  onProgress?: (done: number) => void | Promise<void>;
}

/**
 * Compares the input files with their fingerprints. Missing files keep theirs, so that they can be
 * relinked; so do changed files, unless the changes are accepted.
 */
export async function checkFiles(
  project: Project,
  { signal, onProgress, acceptChanges }: CheckOptions & { acceptChanges?: boolean } = {},
): Promise<CheckedProject> {
  const fingerprints = new Map<string, Fingerprint>();
  const problems: FileProblem[] = [];
  const paths = inputFiles(project);
  for (const [index, path] of paths.entries()) {
    await onProgress?.(index / paths.length);
    const known = project.fingerprints.get(path);
    const found = await fingerprintOf(path, known, signal);
    const changed = known && found && known.sha256 !== found.sha256;
    if (!found) problems.push({ path, problem: 'missing' });
    if (changed) problems.push({ path, problem: 'changed' });
    const kept = changed && !acceptChanges ? known : (found ?? known);
    if (kept) fingerprints.set(path, kept);
  }
  return { project: { ...project, fingerprints }, problems };
}

/** The project with its input files as they are now. */
export async function withFingerprints(project: Project, options?: CheckOptions): Promise<Project> {
  return (await checkFiles(project, { ...options, acceptChanges: true })).project;
}
