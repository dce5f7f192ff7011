import type { AlignSettings } from '../messages/align-settings.js';
import type { Alignment } from '../messages/alignment.js';
import type { Report } from '../messages/events.js';
import type { FrameInfo } from '../messages/frames.js';
import type { Project, Solve } from './project/project.js';
import { currentSolve, withSolve } from './project/solve.js';
import type { Run } from './run.js';

/** Where a solve goes on from, and keeps its progress. */
export interface SolveKeeper {
  project(): Project;
  /** A milestone is a checkpoint or the result. Between those come the estimates. */
  keepSolve(solve: Solve, isMilestone: boolean): void;
}

/** Aligns loaded frames, from the keeper's checkpoint if that still fits. */
export async function alignFrames(
  run: Run,
  request: { frames: FrameInfo[]; settings: AlignSettings },
  { share, keeper, watch }: { share: number; keeper?: SolveKeeper; watch?: Report },
): Promise<Alignment> {
  const earlier = keeper && currentSolve(keeper.project());
  let checkpoint = earlier?.checkpoint;
  let alignment = checkpoint && earlier?.alignment;
  const keep = (isMilestone: boolean) =>
    keeper?.keepSolve(
      withSolve(keeper.project(), request.frames, { alignment, checkpoint }).solve!,
      isMilestone,
    );

  alignment = await run.job('align', { ...request, checkpoint }, share, (event) => {
    watch?.(event);
    if (event.type === 'estimate') alignment = { ...event.alignment, finished: false };
    else if (event.type === 'checkpoint') checkpoint = event.checkpoint;
    else return;
    keep(event.type === 'checkpoint');
  });
  keep(true);
  return alignment;
}
