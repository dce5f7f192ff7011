import { alignSettingsSchema, type AlignSettings } from '../../messages/align-settings.js';
import type { Alignment, Checkpoint, ManualPose } from '../../messages/alignment.js';
import { exportSettingsSchema, type ExportSettings } from '../../messages/export.js';
import type { FrameInfo, FrameSource } from '../../messages/frames.js';
import type { Direction } from '../../messages/lights.js';
import type { FrameStroke, MergeSettings } from '../../messages/merge.js';
import type { StackKind } from '../../messages/stack-kind.js';

export const PROJECT_EXTENSION = '.stillstack';

export interface Fingerprint {
  size: number;
  sha256: string;
  /** The file's times when it was hashed. While they stay the same it is not hashed again. */
  stamp: string;
}

export interface Solve {
  /** Stands for the frames' content and the settings that were solved. */
  key: string;
  frames: Omit<FrameInfo, keyof FrameSource>[];
  alignment?: Alignment;
  checkpoint?: Checkpoint;
}

/** What was written to a folder of images or a transforms file. Only ever compared, never written to. */
export interface ExportRecord {
  path: string;
  /** Stands for everything that decides the files' content. */
  key: string;
  finished: boolean;
  files: { name: string; fingerprint: Fingerprint }[];
}

/** What the user has done to a frame by hand. */
interface Handiwork {
  strokes?: FrameStroke[];
  light?: Direction;
  manual?: ManualPose;
}

export type ProjectFrame = FrameSource & Handiwork & { excluded?: boolean };

/** A project in memory, where every path is absolute. */
export interface Project {
  /** The folder or file that a queue made this project for. */
  source?: string;
  frames: ProjectFrame[];
  lightFile?: string;
  /** Its `reference` counts only the frames that are not excluded. */
  settings: AlignSettings;
  exportSettings: ExportSettings;
  /** Only if the user chose it. Otherwise it is recognised. */
  kind?: StackKind;
  /** The picture that the window makes of the stack. */
  merge?: MergeSettings;
  /** Of the input files, by path. */
  fingerprints: Map<string, Fingerprint>;
  solve?: Solve;
  exports: ExportRecord[];
}

export function newProject(parts: Partial<Project> = {}): Project {
  return {
    frames: [],
    settings: alignSettingsSchema.parse({}),
    exportSettings: exportSettingsSchema.parse({}),
    fingerprints: new Map(),
    exports: [],
    ...parts,
  };
}

export function includedFrames(project: Project): FrameSource[] {
  return project.frames
    .filter((frame) => !frame.excluded)
    .map(({ path, page }) => (page === undefined ? { path } : { path, page }));
}

export const strokesOf = ({ frames }: Project) =>
  frames.filter((frame) => !frame.excluded).map(({ strokes = [] }) => strokes);

/** Every file that the project reads, once. */
export function inputFiles({ frames, lightFile, settings }: Project): string[] {
  const paths = [...frames.map((frame) => frame.path), lightFile, settings.mask];
  return [...new Set(paths.filter((path) => path !== undefined))];
}
