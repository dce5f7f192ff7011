// Frames that the user has placed by hand. The solve is kept as it is, and these are laid over it.
import { isDeepStrictEqual } from 'node:util';
import type { Alignment, FrameResult, ManualPose, Matrix } from '../messages/alignment.js';
import type { FrameSource } from '../messages/frames.js';
import {
  compose,
  invert,
  toMatrix,
  toTransform,
  translation,
  turnAbout,
} from '../workers/align/geometry/transform.js';
import type { Project } from './project/project.js';

const ADRIFT = 'It was placed by hand against a frame that is left out or could not be aligned.';

/** Stands for a frame wherever its file lies. */
export const contentOf = ({ fingerprints }: Pick<Project, 'fingerprints'>, { path, page = 0 }: FrameSource) =>
  `${fingerprints.get(path)?.sha256}:${page}`;

/** `frames` are those of the alignment. The reference stays put, whatever was done to it before it became that. */
export function withManualPoses(
  alignment: Alignment,
  frames: { content: string; manual?: ManualPose }[],
): Alignment {
  const movesAs = (index: number) => [frames[index]!.manual, alignment.frames[index]];
  function resultOf(index: number, waiting: number[]): FrameResult {
    const { manual } = frames[index]!;
    const solved = alignment.frames[index]!;
    if (!manual || waiting.includes(index)) return solved;
    const { how, anchor, ...result } = manual;
    if (how === 'unmoved' && solved.status !== 'aligned') return result;
    if (isDeepStrictEqual(movesAs(index), movesAs(alignment.reference))) return solved;
    if (anchor === undefined || anchor === frames[alignment.reference]!.content) return result;
    const found = frames.findIndex(({ content }) => content === anchor);
    const base = found < 0 ? undefined : resultOf(found, [...waiting, index]);
    if (!base || base.status === 'failed')
      return { ...result, status: 'doubtful', error: null, reason: ADRIFT, cause: 'anchor-lost' };
    return { ...result, matrix: toMatrix(compose(toTransform(result.matrix), toTransform(base.matrix))) };
  }
  return { ...alignment, frames: frames.map((_, index) => resultOf(index, [])) };
}

export function withPosesOf(project: Project, alignment: Alignment): Alignment {
  const frames = project.frames.filter(({ excluded }) => !excluded);
  return withManualPoses(
    alignment,
    frames.map((frame) => ({ content: contentOf(project, frame), manual: frame.manual })),
  );
}

/** The matrix of a frame that has been moved and turned on a reference of this size. */
export function nudged(
  matrix: Matrix,
  { x, y, degrees }: { x: number; y: number; degrees: number },
  { width, height }: { width: number; height: number },
): Matrix {
  const turn = turnAbout({ x: (width - 1) / 2, y: (height - 1) / 2 }, (degrees * Math.PI) / 180);
  return toMatrix(compose(toTransform(matrix), invert(compose(translation(x, y), turn))));
}
