import type { FrameResult, ManualPose } from './alignment.js';
import type { ExportOptions, QueueRecipe, Remembered, StackSettings, Theme } from './bridge-commands.js';
import type { LogLevel } from './events.js';
import type { FrameInfo, Place } from './frames.js';
import type { Direction } from './lights.js';
import type { FrameStroke, MergeSettings } from './merge.js';
import type { RunFolder } from './run.js';
import type { StackKind } from './stack-kind.js';

interface StackState {
  /** Differs for each stack that is opened. */
  id: string;
  name: string;
  folder: string;
  /** Null until the stack is saved as a project. */
  projectPath: string | null;
  /** Changed since it was opened or saved. It is autosaved all the same. */
  modified: boolean;
}

export interface FrameState {
  /** Stands for these pixels: a frame that is relinked or has changed gets a new one. */
  id: string;
  name: string;
  /** Only a `loaded` frame can be viewed. A `missing` or `changed` one wants relinking. */
  status: 'waiting' | 'loaded' | 'refused' | 'missing' | 'changed';
  excluded: boolean;
  info?: Pick<FrameInfo, 'width' | 'height' | 'depth' | 'channels' | 'format'>;
  /** It holds a sensor's own values, and so takes a white balance. This is known once it is loaded. */
  isRaw?: boolean;
  place?: Place;
  strokes?: FrameStroke[];
  /** Set by the user, as this frame's camera saw it. */
  light?: Direction;
  manual?: ManualPose;
  /** Why it cannot be used, as a sentence. */
  problem?: string;
}

export interface AlignmentState {
  referenceId: string;
  /** By frame id. Frames that took no part have none. One that was placed by hand has that place. */
  results: Record<string, FrameResult>;
  /** False while solving and after a stop. */
  finished: boolean;
  /** Frames or settings have changed since. */
  outdated: boolean;
}

/** The merged picture that the engine holds for the viewer. */
export interface MergedState {
  /** Grows whenever its pixels change. */
  revision: number;
  /** `draft`: not all of its true pixels are there. `outdated`: it is not what the stack would give now. */
  status: 'draft' | 'whole' | 'outdated';
  warnings: string[];
}

export interface Progress {
  status: 'running' | 'paused' | 'stopping';
  stage: string;
  /** 0 to 1. */
  done: number;
  secondsLeft: number | null;
}

export interface JobState extends Progress {
  kind: 'load' | 'align' | 'export' | 'merge' | 'save';
}

export interface LogEntry {
  id: number;
  /** Milliseconds since 1970. */
  time: number;
  level: LogLevel;
  text: string;
}

export interface Notice {
  id: string;
  level: Exclude<LogLevel, 'debug'>;
  text: string;
}

interface RecentStack {
  id: string;
  name: string;
  /** Its project file, or else its folder. */
  location: string;
  frameCount: number;
  aligned: boolean;
  openedAt: number;
}

export interface QueuedStack {
  id: string;
  name: string;
  folder: string;
  status: 'waiting' | 'running' | 'done' | 'flagged' | 'failed' | 'stopped';
  /** What came of it, as a sentence. */
  message?: string;
  recipe: QueueRecipe;
  /** A project, which brings its own motion and reference. */
  isProject: boolean;
}

export interface UserJobState {
  name: string;
  kind: 'javascript' | 'webassembly';
  /** The functions that a WebAssembly module exports. */
  functions: string[];
  /** What a WASI module may read and change. Null for a job that does not use WASI. */
  folders: RunFolder[] | null;
  /** Null unless it is running. */
  progress: Progress | null;
  log: LogEntry[];
  /** How the last run ended: `text` is the value returned, or the error. */
  outcome: { status: 'done' | 'stopped' | 'failed'; text: string } | null;
}

/** All that the window shows. Main holds it, so a page that reloads or crashes loses nothing. */
export interface AppState {
  theme: Theme;
  remembered: Remembered;
  /** Newest first. Each comes back with its settings and results, saved or not. */
  recents: RecentStack[];

  stack: StackState | null;
  frames: FrameState[];
  /** The frames are the developed halves of pairs, and the RAW files can be opened in their place. */
  offersRaw: boolean;
  /** Null until the frames are loaded. */
  kind: { name: StackKind; isChosen: boolean } | null;
  /** A frame's id, or `auto`. */
  reference: string;
  settings: StackSettings;
  maskName: string | null;
  /** Follows the solver while it runs. */
  alignment: AlignmentState | null;
  /** One entry per iteration of the last solve. */
  convergence: { level: number; movement: number }[];

  /** The picture to make of the stack, if any. */
  merge: MergeSettings | null;
  merged: MergedState | null;
  /** What a sphere or the stack's light file says, as each frame's camera saw it. */
  lights: { origin: string; byId: Record<string, Direction | null> } | null;
  /** The edits that Undo and Redo would act on, in a few words each. */
  history: { undo: string | null; redo: string | null };

  job: JobState | null;
  /** A job that the engine's death or the end of the app cut short, and that can be resumed. */
  interrupted: { kind: JobState['kind']; text: string } | null;
  exportOptions: ExportOptions;
  /** With the `names` of its files if it was a merged picture. */
  lastExport: { directory: string; fileCount: number; names?: string[] } | null;

  /** Errors and news, until dismissed. */
  notices: Notice[];
  /** The newest entries, oldest first. */
  log: LogEntry[];

  queue: QueuedStack[];
  /** Of the stack that is running; null while the queue is idle. */
  queueProgress: Progress | null;
  /** The folder that gets a folder per stack; null puts each stack's copies inside its own folder. */
  queueOutput: string | null;
  /** For the stacks that are added next. Null until it is changed: they then take the Stack page's settings. */
  queueRecipe: QueueRecipe | null;

  userJob: UserJobState | null;
}
