import { formatNamed, InputError } from '../../stack/files.js';
import type { FrameState } from '../../messages/bridge-state.js';
import type { JobEvent } from '../../messages/events.js';
import { frameKey, type FrameInfo, type FrameSource } from '../../messages/frames.js';
import { oddFrames } from '../../messages/odd-frames.js';
import { checkFiles, type FileProblem } from '../../stack/project/fingerprint.js';
import { listed } from '../../stack/listed.js';
import type { Run } from '../../stack/run.js';
import { log } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { count } from '../state/wording.js';
import { afterLoading, requireIdle, runStackJob } from './job.js';
import { recogniseKind } from './kind.js';
import { changeProject, framesInUse, setFrames, sourceOf, storedParts, toProject } from './model.js';

const PROBLEMS = { missing: 'is missing', changed: 'has changed since it was added to this stack' };

const isLost = ({ status }: FrameState) => status === 'missing' || status === 'changed';
export const namesOf = (frames: FrameState[]) =>
  listed(
    frames.map(({ name }) => name),
    3,
  );

/** Marks the frames whose files are not as the stack knows them. One never seen is for loading to refuse. */
export function markProblems(problems: FileProblem[]): void {
  const byPath = new Map(problems.map(({ path, problem }) => [path, problem]));
  setFrames(
    state.frames.map((frame) => {
      const { path } = sourceOf(frame);
      const status = byPath.get(path);
      if (!status || (frame.status === 'refused' && !storedParts().fingerprints.has(path))) return frame;
      return { ...frame, status, problem: `${path} ${PROBLEMS[status]}.` };
    }),
  );
}

/** For a job that reads the files again: they must still be the ones that were aligned. */
export async function confirmFrames(run: Run): Promise<FileProblem[]> {
  const problems = await checkStackFiles(run);
  if (problems.length > 0) markProblems(problems);
  refuseLostFrames();
  return problems;
}

/** Fingerprints new files, and finds those that are gone or have changed. */
async function checkStackFiles(run: Run): Promise<FileProblem[]> {
  const options = { signal: run.signal, onProgress: () => run.proceed() };
  const { project, problems } = await checkFiles(toProject(), options);
  changeProject({ fingerprints: new Map([...storedParts().fingerprints, ...project.fingerprints]) });
  return problems;
}

function refuseLostFrames(): void {
  const lost = framesInUse().filter(isLost);
  if (lost.length === 0) return;
  throw new InputError(`Missing or changed: ${namesOf(lost)}. Relink, exclude or remove them first.`);
}

function markPlaces(headers: FrameInfo[]): void {
  const places = new Map(headers.map((header) => [frameKey(header), header.place]));
  setFrames(
    state.frames.map((frame) => ({ ...frame, place: places.get(frameKey(sourceOf(frame))) ?? frame.place })),
  );
}

/** A stray thumbnail that sorts first is not to be what the others are measured by. */
function avoidOddReference(): void {
  const odd = oddFrames(state.frames);
  if (state.alignment || !odd.some(({ id }) => id === state.reference)) return;
  update({ reference: framesInUse().find((frame) => frame.info && !odd.includes(frame))!.id });
}

/** Makes the engine hold the stack's frames, and no others. */
export async function loadFrames(run: Run): Promise<void> {
  const wanted = state.frames.filter(({ status }) => status === 'waiting' || status === 'loaded');
  // Frames are neither added nor removed while a job runs.
  const indices = new Map(state.frames.map((frame, index) => [frameKey(sourceOf(frame)), index]));
  const change = (source: FrameSource, changes: Partial<FrameState>) => {
    const index = indices.get(frameKey(source))!;
    setFrames(state.frames.with(index, { ...state.frames[index]!, ...changes }));
  };
  const markLoaded = ({ path, page, width, height, depth, channels, format }: FrameInfo) =>
    change(
      { path, page },
      {
        status: 'loaded',
        info: { width, height, depth, channels, format },
        isRaw: formatNamed(format).isUndeveloped === true,
      },
    );
  const follow = (event: JobEvent) => {
    if (event.type === 'headers-read') markPlaces(event.frames);
    if (event.type === 'frame-loaded') markLoaded(event.frame);
    if (event.type !== 'frame-refused') return;
    change(event.source, { status: 'refused', problem: event.message });
    log('warning', event.message);
  };

  if (state.interrupted?.kind === 'load') update({ interrupted: null });
  await run.proceed();
  const [loaded, problems] = await Promise.all([
    run.job('load', { frames: wanted.map(sourceOf), skipBadFiles: true }, 1, follow),
    checkStackFiles(run),
  ]).catch((error: unknown) => {
    run.end(error);
    throw error;
  });
  loaded.forEach(markLoaded);
  markProblems(problems);
  if (loaded.length > 0) log('info', `Loaded ${count(loaded.length, 'frame')}.`);
  await recogniseKind(run);
  avoidOddReference();
}

/** The frames that take part, all loaded. No file is touched if they are loaded already. */
export async function readyFrames(): Promise<(FrameInfo & { id: string })[]> {
  await afterLoading();
  requireIdle();
  if (!state.stack) throw new InputError('Open a stack first.');
  const isReady = (frame: FrameState) =>
    isLost(frame) || (frame.status === 'loaded' && storedParts().fingerprints.has(sourceOf(frame).path));
  if (!framesInUse().every(isReady)) await runStackJob({ kind: 'load' }, loadFrames);
  refuseLostFrames();
  return framesInUse().map((frame) => ({ ...sourceOf(frame), ...frame.info!, id: frame.id }));
}
