// The open stack is `state`, which the page sees, and what this module keeps from it: the paths.

import { app } from 'electron';
import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import type { Alignment } from '../../messages/alignment.js';
import type { AlignmentState, FrameState } from '../../messages/bridge-state.js';
import type { WhiteBalance } from '../../messages/export.js';
import { frameKey, frameName, type FrameSource } from '../../messages/frames.js';
import { SAMPLE_KINDS, type SampleKind } from '../../messages/sample.js';
import { contentOf, withManualPoses } from '../../stack/manual-poses.js';
import { fingerprintOf } from '../../stack/project/fingerprint.js';
import { newProject, type Project, type ProjectFrame, type Solve } from '../../stack/project/project.js';
import { currentSolve } from '../../stack/project/solve.js';
import { state, update } from '../state/store.js';
import { storedPath } from '../storage/stored-file.js';
import type { PendingJob } from './recents.js';

type Rest = Omit<Project, 'frames' | 'settings' | 'exportSettings' | 'kind' | 'merge'> & { mask?: string };

const sources = new Map<string, FrameSource>();
let rest: Rest = newProject();
let pending: PendingJob | undefined;
/** The solver's own result, of the frames with these ids. */
let solved: { alignment: Alignment; ids: string[] } | undefined;

export const sampleFolder = (kind: SampleKind = 'light') =>
  storedPath(kind === 'light' ? 'sample' : `sample-${kind}`);
export const isSample = () => SAMPLE_KINDS.some((kind) => state.stack?.folder === sampleFolder(kind));
export const findSource = (id: string) => sources.get(id);
export const sourceOf = ({ id }: FrameState) => sources.get(id)!;
export const storedParts = (): Readonly<Rest> => rest;
export const pendingJob = () => pending;

export function setPendingJob(job: PendingJob | undefined): void {
  pending = job;
}

export function changeProject(changes: Partial<Rest>): void {
  rest = { ...rest, ...changes };
}

export function forgetStack(): void {
  sources.clear();
  rest = newProject();
  pending = undefined;
  solved = undefined;
}

/** Takes the file as it is now: a mask is meant to be edited between one try and the next. */
export async function acceptFile(path: string): Promise<void> {
  const { fingerprints } = rest;
  const fingerprint = await fingerprintOf(path, fingerprints.get(path));
  if (fingerprint) fingerprints.set(path, fingerprint);
}

const takesPart = (frame: FrameState) => !frame.excluded && frame.status !== 'refused';
export const framesInUse = () => state.frames.filter(takesPart);

/** Drops a white balance where the window hides its control, since the engine would warn of it. */
export function withHeededBalance<Settings extends { whiteBalance?: WhiteBalance }>(
  settings: Settings,
): Settings {
  // A frame that is not loaded yet may turn out to be RAW.
  const mayBeRaw = framesInUse().some(({ isRaw }) => isRaw !== false);
  return mayBeRaw ? settings : { ...settings, whiteBalance: undefined };
}

/** Where dialogs start. The sample lies among the app's own files, which is no place for the user's. */
export function startFolder(): string | undefined {
  return isSample() ? app.getPath('documents') : state.stack?.folder;
}

export function newFrame({ excluded = false, strokes, light, manual, ...source }: ProjectFrame): FrameState {
  const id = randomUUID();
  sources.set(id, source);
  return { id, name: frameName(source), status: 'waiting', excluded, strokes, light, manual };
}

/** A reference that no longer takes part gives way to the first frame that does. */
export function setFrames(frames: FrameState[]): void {
  const { reference } = state;
  const stays = reference === 'auto' || frames.some((frame) => frame.id === reference && takesPart(frame));
  update({ frames, reference: stays ? reference : (frames.find(takesPart)?.id ?? reference) });
}

export function toProject(): Project {
  const { mask, ...parts } = rest;
  const { format, quality, resampling, borders, whiteBalance } = withHeededBalance(state.exportOptions);
  const index = framesInUse().findIndex(({ id }) => id === state.reference);
  return {
    ...parts,
    frames: state.frames.map((frame) => ({
      ...sourceOf(frame),
      excluded: !takesPart(frame),
      strokes: frame.strokes,
      light: frame.light,
      manual: frame.manual,
    })),
    kind: state.kind?.isChosen ? state.kind.name : undefined,
    merge: state.merge ?? undefined,
    settings: {
      ...state.settings,
      mask,
      reference: state.reference === 'auto' ? 'auto' : Math.max(index, 0),
    },
    exportSettings: { format, quality, resampling, borders, whiteBalance, existing: 'refuse' },
  };
}

/** Shows a project. Frames that are loaded already, and are still the same, stay so. */
export function showProject(project: Project): void {
  const {
    frames: stored,
    settings: allSettings,
    exportSettings: _exportSettings,
    kind,
    merge = null,
    ...parts
  } = project;
  const { reference, mask, ...settings } = allSettings;
  const loaded = state.frames.filter(({ status }) => status === 'loaded');
  const known = new Map(loaded.map((frame) => [frameKey(sourceOf(frame)), frame]));
  const frames = stored.map((source) => {
    const frame = known.get(frameKey(source));
    known.delete(frameKey(source));
    return frame ?? newFrame(source);
  });
  const ids = frames.filter(takesPart).map(({ id }) => id);
  const alignment = currentSolve(project)?.alignment;
  rest = { ...parts, mask };
  update({
    frames,
    settings,
    kind: kind ? { name: kind, isChosen: true } : state.kind,
    merge,
    reference: reference === 'auto' ? 'auto' : (ids[reference] ?? ids[0] ?? 'auto'),
    maskName: mask === undefined ? null : basename(mask),
    alignment: alignment ? alignmentState(alignment, ids, frames) : null,
  });
}

/** Gives the function that shows the present solve again. */
export function rememberSolve(): () => void {
  const [{ solve }, ids] = [rest, Object.keys(state.alignment?.results ?? {})];
  return () => solve && showSolve(solve, ids);
}

/** Shows a solve of the frames with these ids. */
export function showSolve(solve: Solve, ids: string[]): void {
  changeProject({ solve });
  update({ alignment: solve.alignment ? alignmentState(solve.alignment, ids) : null });
}

/** To be called after a frame has been placed by hand. */
export function showManualPoses(): void {
  if (!solved || !state.alignment) return;
  const { results } = alignmentState(solved.alignment, solved.ids);
  update({ alignment: { ...state.alignment, results } });
}

export const contentOfFrame = (id: string) => contentOf(rest, sources.get(id)!);

function alignmentState(alignment: Alignment, ids: string[], frames = state.frames): AlignmentState {
  solved = { alignment, ids };
  const manuals = new Map(frames.map(({ id, manual }) => [id, manual]));
  const placed = withManualPoses(
    alignment,
    ids.map((id) => ({ content: contentOfFrame(id), manual: manuals.get(id) })),
  );
  return {
    referenceId: ids[alignment.reference]!,
    results: Object.fromEntries(ids.map((id, index) => [id, placed.frames[index]!])),
    finished: alignment.finished,
    outdated: false,
  };
}
