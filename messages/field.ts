import { z } from 'zod';

/** In pixels. No frame is larger. */
const distance = z.number().min(-65_535).max(65_535);

/**
 * Local motion, as a uniform cubic B-spline. A pixel of the reference frame is shifted by it, and then goes through
 * the frame's matrix. Knots lie `spacing` pixels apart from (`left`, `top`), and the outermost repeat without end.
 */
export const fieldSchema = z
  .object({
    left: distance,
    top: distance,
    spacing: z.number().positive(),
    columns: z.number().int().min(1),
    /** The knots' shifts across and down, row after row. */
    x: z.array(distance).min(1),
    y: z.array(distance).min(1),
  })
  .refine(({ columns, x, y }) => x.length === y.length && x.length % columns === 0, {
    error: 'x and y must hold the same number of whole rows',
  });

export type Field = z.infer<typeof fieldSchema>;

export const holdsFields = (frames: { field?: Field }[]) => frames.some(({ field }) => field);
