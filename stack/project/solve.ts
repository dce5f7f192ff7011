import type { FrameInfo } from '../../messages/frames.js';
import { digest } from './digest.js';
import { includedFrames, type Project, type Solve } from './project.js';

/** Equal for two projects when solving them gives the same result, wherever their files lie. */
export function solveKey(project: Project): string {
  const content = (path?: string) => path && (project.fingerprints.get(path)?.sha256 ?? path);
  return digest({
    frames: includedFrames(project).map(({ path, page }) => [content(path), page ?? 0]),
    settings: {
      ...project.settings,
      local: project.settings.local || undefined,
      mask: content(project.settings.mask),
    },
  });
}

/** The stored solve, unless frames or settings have changed since. */
export function currentSolve(project: Project): Solve | undefined {
  const { solve } = project;
  const current = solve?.key === solveKey(project) && solve.frames.length === includedFrames(project).length;
  return current ? solve : undefined;
}

/** Stores how far the solve of this project's frames, `loaded`, and its settings has come. */
export function withSolve(
  project: Project,
  loaded: FrameInfo[],
  { alignment, checkpoint }: Pick<Solve, 'alignment' | 'checkpoint'>,
): Project {
  const frames = loaded.map(({ width, height, depth, channels, format }) => {
    return { width, height, depth, channels, format };
  });
  return {
    ...project,
    solve: {
      key: solveKey(project),
      frames,
      alignment,
      checkpoint: alignment?.finished ? undefined : checkpoint,
    },
  };
}
