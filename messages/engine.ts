import type { AlignSettings } from './align-settings.js';
import type { Alignment, Checkpoint, FrameResult, Matrix } from './alignment.js';
import type { Report } from './events.js';
import type { ExportReport, ExportRequest } from './export.js';
import type { FrameInfo, FrameSource } from './frames.js';
import type { FoundLights, LightsRequest, Sphere } from './lights.js';
import type { Answers, Question } from './inspect.js';
import type { MergeIntent, MergeRequest } from './merge.js';
import type { Outcome } from './outcome.js';
import type { Lighting } from './relight.js';
import type { InstrumentRequest, RunRequest, RunResult } from './run.js';
import type { Sample, SampleRequest } from './sample.js';
import type { Recognition } from './stack-kind.js';
import type { ViewImage, ViewRequest } from './view.js';

export interface EngineOptions {
  threads?: number;
  memoryBytes?: number;
  /** Keep what the viewer needs, such as colour, beside what the solver needs. */
  viewing?: boolean;
}

export interface FoundFrames {
  /** Absolute paths, in the stack's order. */
  frames: FrameSource[];
  lightFile?: string;
  /** These originals lie among the frames, but were not taken. */
  leftOut?: string[];
}

export interface LoadRequest {
  /** Afterwards exactly these are loaded. A frame that is loaded already, and unchanged, is not read again. */
  frames: FrameSource[];
  /** Report a bad file as `frame-refused` and go on, instead of failing. */
  skipBadFiles?: boolean;
  /** For frames that are not to be aligned or viewed. */
  headersOnly?: boolean;
  /** Frames that are slow to decode are kept for the merge that follows. */
  mayMerge?: boolean;
}

export interface AlignRequest {
  /** Loaded frames. */
  frames: FrameSource[];
  settings: AlignSettings;
  checkpoint?: Checkpoint;
}

export interface RefineRequest {
  /** Loaded frames. The first moves from its matrix, and the others are in place. The second is nearest the reference. */
  frames: (FrameSource & { matrix: Matrix })[];
  /** The size of the reference, to which the settings' areas refer. */
  size: { width: number; height: number };
  settings: AlignSettings;
}

/** Every kind of job, with what it takes and gives. */
export interface Jobs {
  /** Expands files, folders, globs, `.lp` files and multi-page files. */
  find: { request: { inputs: string[]; preferRaw?: boolean; isQuiet?: boolean }; value: FoundFrames };
  load: { request: LoadRequest; value: FrameInfo[] };
  /** Tells the kind of a stack of loaded frames. */
  recognise: { request: FoundFrames; value: Recognition };
  align: { request: AlignRequest; value: Alignment };
  refine: { request: RefineRequest; value: FrameResult };
  sample: { request: SampleRequest; value: Sample };
  view: { request: ViewRequest & { frames: FrameSource[] }; value: ViewImage };
  'inspect-values': {
    request: Omit<Extract<Question, { about: 'values' }>, 'about' | 'id'> & { frame: FrameSource };
    value: Answers['values'];
  };
  'inspect-colour': { request: { frame: FrameSource }; value: Answers['colour'] };
  'inspect-mask': {
    request: { path: string; reference: Pick<FrameInfo, 'width' | 'height'> };
    value: Answers['mask'];
  };
  /** Fails as the export would, before its frames are aligned. Gives the paths that it would write. */
  'check-export': {
    request: Omit<ExportRequest, 'frames' | 'reference'> & { frames: FrameSource[] };
    value: string[];
  };
  export: { request: ExportRequest; value: ExportReport };
  /** Refuses a sphere that does not lie in the frame. */
  'check-sphere': { request: { frame: FrameSource; sphere: Sphere }; value: void };
  lights: { request: LightsRequest; value: FoundLights };
  /** Refuses frames that are exposed alike, and gives the index of the best exposed. */
  'check-bracket': { request: Pick<LoadRequest, 'frames' | 'mayMerge'>; value: number };
  /** Fails as the merge would, before its frames are aligned. */
  'check-merge': { request: MergeIntent; value: void };
  merge: { request: MergeRequest; value: void };
  /** Merges loaded frames into a picture that the engine keeps for `view`, and writes no file. */
  preview: { request: MergeRequest; value: void };
  /** Writes the surface that a preview has left, as the window shows it. */
  'save-view': {
    request: {
      path: string;
      frame: FrameSource;
      lighting: Lighting;
      stops: number;
      protectedPaths: string[];
    };
    value: void;
  };
  /** Frees what a viewer's engine keeps of its merges. */
  'forget-merge': { request: Record<never, never>; value: void };
  /** A user's own JavaScript or WebAssembly. */
  run: { request: RunRequest; value: RunResult };
  instrument: { request: InstrumentRequest; value: void };
}

export interface JobHandle<Value> {
  outcome: Promise<Outcome<Value>>;
  stop(): void;
  pause(): void;
  resume(): void;
}

/** The same in the caller's process and across a process boundary. */
export interface Engine {
  start<Kind extends keyof Jobs>(
    kind: Kind,
    request: Jobs[Kind]['request'],
    options?: { report?: Report; signal?: AbortSignal },
  ): JobHandle<Jobs[Kind]['value']>;
  /** Only an engine that can be killed needs to know where its temporary files would be left. */
  willWriteIn?(folder: string): void;
  /** Stops all jobs and releases every frame and thread. */
  close(): Promise<void>;
}
