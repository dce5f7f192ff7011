import { z } from 'zod';
import type { FrameResult } from './alignment.js';
import { exportSettingsSchema, whiteBalanceSchema } from './export.js';
import type { FrameSource } from './frames.js';
import { type Lights, sphereSchema } from './lights.js';
import { lookSchema } from './look.js';
import { MERGE_KINDS, type ProductName } from './merge-kinds.js';

export const mergeSettingsSchema = z.object({
  kind: z.enum(MERGE_KINDS),
  /** Of focus stacking. */
  method: z.enum(['pyramid', 'depth']).default('pyramid'),
  /** How readily a difference between a bracket's frames counts as movement. 0 never. */
  deghost: z.number().min(0).max(100).default(50),
  /** For radiance: each frame's exposure in stops, in place of its EXIF's. */
  ev: z.array(z.number().min(-40).max(40)).optional(),
  /** The frames' values are proportional to light. */
  linear: z.boolean().optional(),
  /** For the mean: leave out values more than so many standard deviations from the median. */
  reject: z.number().min(0.5).max(100).optional(),
  /** For normals and a PTM: the shiny sphere that tells the lights. */
  sphere: sphereSchema.optional(),
  ...lookSchema.shape,
  /** RAW frames get this balance, or else the reference's as shot. */
  whiteBalance: whiteBalanceSchema.optional(),
});

export const pictureSettingsSchema = exportSettingsSchema
  .pick({ quality: true, resampling: true, borders: true })
  .extend({
    /** For each sample. As in the frames if it is absent, as far as the format allows. */
    bits: z.literal([8, 16, 32]).optional(),
    /** A JPEG of radiance also gets a gain map, by which HDR screens show its highlights. */
    gainMap: z.boolean().optional(),
  });

const coordinate = z.number().min(-1e6).max(1e6);

/** Takes the area along a line from one frame, which is an index. In pixels of the reference frame. */
const strokeSchema = z.object({
  frame: z.number().int().min(0),
  radius: z.number().min(0.5).max(10_000),
  points: z
    .array(z.tuple([coordinate, coordinate]))
    .min(1)
    .max(10_000),
});

/** A stroke as the brush draws it, before it is given a frame. */
export const brushLineSchema = strokeSchema.omit({ frame: true });

/** Is kept with its frame and in that frame's own pixels, so it stays in place whichever is the reference. */
export const frameStrokeSchema = brushLineSchema.extend({
  /** Among the strokes of all frames. Later ones cover earlier ones. */
  order: z.number().int().min(0),
});

export type BrushLine = z.infer<typeof brushLineSchema>;
export type FrameStroke = z.infer<typeof frameStrokeSchema>;
export type MergeSettings = z.infer<typeof mergeSettingsSchema>;
export type PictureSettings = z.infer<typeof pictureSettingsSchema>;
export type Stroke = z.infer<typeof strokeSchema>;

/** The files to write. Their extensions choose the formats. */
export type MergeFiles = Partial<Record<ProductName, string>>;

/** A merge before its frames are aligned. */
export interface MergeIntent {
  frames: FrameSource[];
  settings: MergeSettings;
  picture: PictureSettings;
  files: MergeFiles;
  /** For the kinds that need them. Frames without one are left out. */
  lights?: Lights;
  /** Disregard the axes that files declare. */
  plainPages?: boolean;
  /** Further inputs, which must never be written over. */
  protectedPaths?: string[];
}

export interface MergeRequest extends MergeIntent {
  frames: (FrameSource & FrameResult)[];
  /** Index of the reference among `frames`. */
  reference: number;
  strokes?: Stroke[];
  /** These of the files may not replace one that another job has written meanwhile. */
  newFiles?: string[];
}
