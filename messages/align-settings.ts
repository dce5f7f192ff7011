import { z } from 'zod';

const coordinate = z.number().int().min(0);

/** Pixels of the upright reference frame; `right` and `bottom` are the first ones outside. */
const areaSchema = z
  .object({ left: coordinate, top: coordinate, right: coordinate, bottom: coordinate })
  .refine((area) => area.right > area.left && area.bottom > area.top, {
    error: 'right must be greater than left, and bottom greater than top',
  });

export const alignSettingsSchema = z.object({
  model: z.enum(['translation', 'rigid', 'similarity', 'affine', 'homography']).default('affine'),
  /** Also correct smooth local motion, on top of each frame's matrix. */
  local: z.boolean().optional(),
  /** An index into the frames being aligned, from 0, or the frame that matches the others best. */
  reference: z.union([z.number().int().min(0), z.literal('auto')]).default(0),
  /** The working area: only what lies in it guides the alignment. */
  crop: areaSchema.optional(),
  ignore: z.array(areaSchema).max(1000).default([]),
  /** An image the size of the reference frame; its dark or transparent pixels are ignored. */
  mask: z.string().min(1).optional(),
  /** Of a hyperstack, from 0: the one channel that guides the alignment. All do if it is absent. */
  channel: z.number().int().min(0).optional(),
  /** Disregard the axes that files declare, and align each page by itself. */
  plainPages: z.boolean().optional(),
  /** Pyramid levels, counting full resolution. Chosen from the image size when absent. */
  levels: z.number().int().min(1).max(16).optional(),
  /** Per level. */
  maxIterations: z.number().int().min(1).max(1000).default(20),
  /** A level ends when frames move by less than this many of its pixels in an iteration. */
  convergenceThreshold: z.number().positive().max(10).default(0.02),
});

export const DEFAULT_ALIGN_SETTINGS = alignSettingsSchema.parse({});

export type Area = z.infer<typeof areaSchema>;
export type AlignSettings = z.infer<typeof alignSettingsSchema>;
