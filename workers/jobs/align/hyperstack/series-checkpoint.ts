// A stack of one series has the solver's own checkpoints. With several, a checkpoint holds the finished ones too.
import { z } from 'zod';
import {
  type Alignment,
  alignmentSchema,
  type Checkpoint,
  checkpointSchema,
} from '../../../../messages/alignment.js';
import type { Series } from '../../../../messages/time-points.js';

const VERSION = 1;

const stateSchema = z.object({ finished: z.array(alignmentSchema), current: checkpointSchema.optional() });

export interface SeriesProgress {
  /** Each of these has a frame for each point. */
  finished: Alignment[];
  current?: Checkpoint;
}

export function readSeriesProgress(checkpoint: Checkpoint | undefined, series: Series[]): SeriesProgress {
  if (series.length === 1) return { finished: [], current: checkpoint };
  const state = checkpoint?.version === VERSION ? stateSchema.safeParse(checkpoint.state).data : undefined;
  const fits = state?.finished.every(({ frames }, index) => frames.length === series[index]?.points.length);
  return fits ? state! : { finished: [] };
}

export function seriesCheckpoint(progress: SeriesProgress, series: Series[]): Checkpoint | undefined {
  return series.length === 1
    ? progress.current
    : { version: VERSION, state: JSON.parse(JSON.stringify(progress)) };
}
