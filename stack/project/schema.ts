import { z } from 'zod';
import { alignSettingsSchema } from '../../messages/align-settings.js';
import { alignmentSchema, checkpointSchema, manualPoseSchema } from '../../messages/alignment.js';
import { exportSettingsSchema } from '../../messages/export.js';
import { directionSchema } from '../../messages/lights.js';
import { frameStrokeSchema, mergeSettingsSchema } from '../../messages/merge.js';
import { stackKindSchema } from '../../messages/stack-kind.js';
import { digest } from './digest.js';

export const FORMAT = 'stillstack-project';
/** This is the newest version. A project is written with the oldest that can hold it. */
export const VERSION = 3;

const sha256 = z.string().regex(/^[0-9a-f]{64}$/, 'expected 64 hexadecimal digits');
const count = z.number().int().min(0);
const path = z
  .string()
  .min(1)
  .refine((text) => !text.includes('\0'), 'not a path');
const fingerprint = z.object({ size: count, sha256, stamp: z.string() });
const inputFile = z.object({ path, fingerprint: fingerprint.optional() });

export const solveSchema = z.object({
  key: sha256,
  frames: z.array(
    z.object({
      width: count,
      height: count,
      depth: z.enum(['uint8', 'uint16', 'float32']),
      channels: z.literal([1, 2, 3, 4]),
      format: z.string(),
    }),
  ),
  alignment: alignmentSchema.optional(),
  checkpoint: checkpointSchema.optional(),
});

const sealedSolve = solveSchema
  .extend({ checksum: sha256 })
  // One wrong digit would otherwise pass for a result.
  .refine(({ checksum, ...rest }) => checksum === digest(rest), 'its checksum does not match')
  .refine(
    ({ frames, alignment }) =>
      !alignment || (alignment.frames.length === frames.length && alignment.reference < frames.length),
    'the result does not match the frames',
  );

/** What every version of the format begins with. */
export const headerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.number().int().min(1),
});

export const storedProjectSchema = headerSchema.extend({
  source: path.optional(),
  frames: z.array(
    inputFile.extend({
      page: count.optional(),
      excluded: z.boolean().optional(),
      strokes: z.array(frameStrokeSchema).optional(),
      light: directionSchema.optional(),
      manual: manualPoseSchema.optional(),
    }),
  ),
  lightFile: inputFile.optional(),
  mask: inputFile.optional(),
  settings: alignSettingsSchema.omit({ mask: true }),
  exportSettings: exportSettingsSchema.omit({ existing: true }),
  kind: stackKindSchema.optional(),
  merge: mergeSettingsSchema.optional(),
  solve: sealedSolve.optional(),
  exports: z.array(
    z.object({
      path,
      key: sha256,
      finished: z.boolean(),
      files: z.array(z.object({ name: z.string(), fingerprint })),
    }),
  ),
});

export type StoredProject = z.infer<typeof storedProjectSchema>;
