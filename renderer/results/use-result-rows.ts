import { useMemo } from 'react';
import type { FrameResult } from '../../messages/alignment.js';
import type { FrameState } from '../../messages/bridge-state.js';
import { useApp } from '../state/app.js';
import { useShownFrames } from '../state/points.js';
import { flagOf, referenceFrame } from '../state/stack.js';
import { motionOf, type Motion } from './motion.js';

export interface ResultRow extends Motion {
  frame: FrameState;
  /** Its place in the stack, from 1. */
  number: number;
  error: number | null;
  flag?: FrameResult;
}

export function useResultRows(): ResultRow[] {
  const frames = useShownFrames();
  const alignment = useApp((app) => app.alignment);
  const picture = useApp((app) => referenceFrame(app)?.info);
  return useMemo(
    () =>
      frames.flatMap((frame, index) => {
        const result = alignment?.results[frame.id];
        if (!result || !picture || frame.excluded) return [];
        const flag = flagOf({ alignment }, frame.id);
        return { frame, number: index + 1, error: result.error, flag, ...motionOf(result.matrix, picture) };
      }),
    [frames, alignment, picture],
  );
}
