import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { inputFiles, type Fingerprint, type Project } from './project.js';

/** Small enough that hashing one never holds up the event loop. */
const CHUNK_BYTES = 1 << 20;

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
    const hash = createHash('sha256');
    if (stats.size > 0) {
      const options = { end: stats.size - 1, highWaterMark: CHUNK_BYTES, signal };
      for await (const chunk of createReadStream(path, options)) hash.update(chunk);
    }
    return { size: stats.size, sha256: hash.digest('hex'), stamp };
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
