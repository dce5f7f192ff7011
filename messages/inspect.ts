import { z } from 'zod';
import { frameResultSchema } from './alignment.js';
import { lookSchema } from './look.js';
import type { ViewImage } from './view.js';

const id = z.string().min(1).max(64);
const coordinate = z.number().min(-1e7).max(1e7);

/** What the viewer asks beside pictures. Each takes the original file, and so may take seconds. */
export const questionSchema = z.discriminatedUnion('about', [
  z.strictObject({
    about: z.literal('values'),
    id,
    /** Of the merged page that the frame went into, not of the frame. */
    merged: z.boolean(),
    /** A merged bracket is measured with this look. */
    look: lookSchema.optional(),
    /** A pixel of the reference frame, which `motion` takes to the frame. */
    point: z.tuple([coordinate, coordinate]).optional(),
    motion: frameResultSchema.pick({ matrix: true, field: true }).optional(),
  }),
  z.strictObject({ about: z.literal('colour'), id }),
  z.strictObject({ about: z.literal('mask') }),
]);

export type Question = z.infer<typeof questionSchema>;

export interface Values {
  /** The pixel asked for, in its own picture, if it lies in that. */
  pixel?: {
    x: number;
    y: number;
    samples: number[];
    /** The samples of radiance are tone-mapped, and this is the light that they come from. */
    light?: number[];
  };
  /** For gray or each colour, how many pixels have values in each of equal steps over `range`. */
  histogram: number[][];
  range: [least: number, most: number];
}

export interface Answers {
  values: Values;
  /** Has views show the frame's colour at full resolution. The number changes whenever that makes them differ. */
  colour: number;
  /** A small picture of the whole mask, opaque where it hides. */
  mask: ViewImage;
}
