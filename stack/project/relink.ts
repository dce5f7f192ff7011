import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { checkFiles, fingerprintOf, type CheckedProject, type FileProblem } from './fingerprint.js';
import { inputFiles, type Fingerprint, type Project } from './project.js';

// Bounds on the search, since the folder may be a whole disk.
const MAX_DEPTH = 3;
const MAX_ENTRIES = 50_000;

/** Looks in `folder` and below for the missing and changed files, by content, under any name. */
export async function relinkProject(
  project: Project,
  folder: string,
  signal?: AbortSignal,
  kinds: FileProblem['problem'][] = ['missing', 'changed'],
): Promise<CheckedProject> {
  const checked = await checkFiles(project, { signal });
  const lost = checked.problems.filter(({ problem }) => kinds.includes(problem));
  if (lost.length === 0) return checked;

  const bySize = await filesBySize(resolve(folder), signal);
  const fingerprints = new Map(checked.project.fingerprints);
  const hashed = new Map<string, Fingerprint | undefined>();
  const taken = new Set(inputFiles(project));
  for (const { path } of lost) taken.delete(path);
  const moves = new Map<string, string>();
  for (const { path } of lost) {
    const wanted = project.fingerprints.get(path);
    if (!wanted) continue;
    const sameName = (other: string) => Number(basename(other) === basename(path));
    const candidates = (bySize.get(wanted.size) ?? []).filter((other) => !taken.has(other));
    for (const candidate of candidates.sort((a, b) => sameName(b) - sameName(a))) {
      const found = await fingerprintOf(candidate, hashed.get(candidate), signal);
      hashed.set(candidate, found);
      if (found?.sha256 !== wanted.sha256) continue;
      moves.set(path, candidate);
      fingerprints.set(candidate, found);
      taken.add(candidate);
      break;
    }
  }
  return checkFiles({ ...withMoves(project, moves), fingerprints }, { signal });
}

export function withMoves(project: Project, moves: Map<string, string>): Project {
  const moved = (path: string) => moves.get(path) ?? path;
  const { frames, lightFile, settings } = project;
  return {
    ...project,
    frames: frames.map((frame) => ({ ...frame, path: moved(frame.path) })),
    lightFile: lightFile && moved(lightFile),
    settings: settings.mask ? { ...settings, mask: moved(settings.mask) } : settings,
  };
}

/** The nearest files come first. */
async function filesBySize(root: string, signal?: AbortSignal): Promise<Map<number, string[]>> {
  const bySize = new Map<number, string[]>();
  const folders = [{ folder: root, depth: 0 }];
  let entries = 0;
  for (const { folder, depth } of folders) {
    for (const name of await readdir(folder).catch(() => [])) {
      signal?.throwIfAborted();
      if (++entries > MAX_ENTRIES) return bySize;
      if (name.startsWith('.')) continue;
      const path = join(folder, name);
      const stats = await stat(path).catch(() => undefined);
      if (stats?.isDirectory() && depth < MAX_DEPTH) folders.push({ folder: path, depth: depth + 1 });
      if (!stats?.isFile()) continue;
      if (!bySize.has(stats.size)) bySize.set(stats.size, []);
      bySize.get(stats.size)!.push(path);
    }
  }
  return bySize;
}
