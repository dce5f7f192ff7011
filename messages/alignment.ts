import { z } from 'zod';
import { fieldSchema } from './field.js';

const row = z.tuple([z.number(), z.number(), z.number()]);

/** Takes a pixel of the reference frame to a frame; (0, 0) is the centre of the top-left pixel. */
export const matrixSchema = z.tuple([row, row, row]);

/** Projects store these codes, so a new one needs a new version of their format. */
const flagCauseSchema = z.enum([
  'parts-disagree',
  'only-coarse',
  'faint',
  'ambiguous',
  'unmatched',
  'unfinished',
  'field-misfits',
  'field-unseen',
  'anchor-lost',
]);

export const frameResultSchema = z.object({
  matrix: matrixSchema,
  status: z.enum(['aligned', 'doubtful', 'failed']),
  /** Estimated error in pixels; null where there is no telling. */
  error: z.number().min(0).nullable(),
  /** Why the frame is flagged, as a sentence for people. */
  reason: z.string().optional(),
  /** Code decides by this, never by the reason's wording. */
  cause: flagCauseSchema.optional(),
  /** Local motion on top of the matrix, if that was asked for and found. */
  field: fieldSchema.optional(),
});

/** Where the user has put a frame. It stands in place of the solver's result. */
export const manualPoseSchema = frameResultSchema.omit({ field: true }).extend({
  how: z.enum(['unmoved', 'nudged', 'refined']),
  /** The content of the frame from whose pixels the matrix starts. Any reference, if it is absent. */
  anchor: z.string().max(100).optional(),
});

export const alignmentSchema = z.object({
  /** Index of the reference among `frames`. */
  reference: z.number().int().min(0),
  /** One per frame, in the order they were given. */
  frames: z.array(frameResultSchema),
  /** False for the best estimate so far: its statuses are provisional. */
  finished: z.boolean(),
});

/**
 * Lets a solve of the same frames and settings go on to the result of an unbroken one. Only the solver
 * reads `state`; it starts afresh from a version that it does not know.
 */
export const checkpointSchema = z.object({ version: z.number().int(), state: z.json() });

export const UNMOVED: FrameResult = {
  matrix: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  status: 'aligned',
  error: 0,
};

/** Equal for frames that move alike. */
export const motionKey = ({ matrix, field }: Motion) => JSON.stringify([matrix, field]);

/** The cause is internal, so whatever is printed, returned or hashed for a user leaves it out. */
export const withoutCause = ({ cause: _cause, ...result }: FrameResult) => result;

export type FlagCause = z.infer<typeof flagCauseSchema>;
export type Matrix = z.infer<typeof matrixSchema>;
export type FrameResult = z.infer<typeof frameResultSchema>;
/** All that says where a pixel of the reference frame lies in a frame. */
export type Motion = Pick<FrameResult, 'matrix' | 'field'>;
export type ManualPose = z.infer<typeof manualPoseSchema>;
export type Alignment = z.infer<typeof alignmentSchema>;
export type Checkpoint = z.infer<typeof checkpointSchema>;
