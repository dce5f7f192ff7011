import { z } from 'zod';
import type { Placed } from '../../align/verdict.js';
import { frameResultSchema, type Checkpoint } from '../../../messages/alignment.js';
import { CHECKPOINT_VERSION } from './checkpoint-version.js';

const entry = z.number();
const pose = z.tuple([entry, entry, entry, entry, entry, entry, entry, entry, entry]);
const placed = frameResultSchema.omit({ matrix: true }).extend({ pose });

/** The frames that a checkpoint has done, or nothing if it is not one for a stack of this length. */
export function readCheckpoint(
  { version, state }: Checkpoint,
  frames: number,
): (Placed | null)[] | undefined {
  if (version !== CHECKPOINT_VERSION) return undefined;
  return z.array(placed.nullable()).length(frames).safeParse(state).data;
}
