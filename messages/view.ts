import { z } from 'zod';
import { matrixSchema } from './alignment.js';
import { fieldSchema } from './field.js';
import { lookSchema } from './look.js';

/** Larger pictures are asked for in bands, so that no single message holds up a process. */
const MAX_VIEW_PIXELS = 2 ** 20;

const side = z.number().int().min(1).max(16_384);
const coordinate = z.number().min(-1e7).max(1e7);

/**
 * A grid of `width` by `height` samples, each covering `step` pixels of the reference frame. `left` and `top`
 * count from the outer corner of that frame's top-left pixel.
 */
const gridSchema = z
  .object({ left: coordinate, top: coordinate, step: z.number().min(1).max(1e5), width: side, height: side })
  .refine((grid) => grid.width * grid.height <= MAX_VIEW_PIXELS, { error: 'too many pixels for one view' });

export const viewRequestSchema = z.object({
  /**
   * `mean` averages the frames, so it also shows a single frame. `edges` compares the first with the last. `merged`
   * shows the page of the last preview that the first went into, and `albedo` that page's albedo if it is of normals.
   */
  blend: z.enum(['mean', 'edges', 'merged', 'albedo']),
  /** One per frame. */
  matrices: z.array(matrixSchema).min(1).max(100_000),
  /** Local motion, for the frames that have any. */
  fields: z.array(fieldSchema.nullable()).max(100_000).optional(),
  /** A merged bracket is shown with this look. */
  look: lookSchema.optional(),
  /** A merged bracket is tinted where ghosts were removed. */
  showsGhosts: z.boolean().optional(),
  grid: gridSchema,
  /** For display only: `stops` of exposure, after bringing each frame to a common brightness if `even`. */
  tone: z.object({ stops: z.number().min(-10).max(10), even: z.boolean() }),
});

export type ViewRequest = z.infer<typeof viewRequestSchema>;
export type ViewGrid = ViewRequest['grid'];
export type ViewTone = ViewRequest['tone'];

/** RGBA, row after row; transparent where no frame has a pixel. */
export interface ViewImage {
  width: number;
  height: number;
  pixels: Uint8ClampedArray<ArrayBuffer>;
}
