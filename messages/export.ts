import { z } from 'zod';
import type { Area } from './align-settings.js';
import type { FrameResult } from './alignment.js';
import type { FrameSource } from './frames.js';

const WHITE_BALANCES = 'expected shot, daylight, or a colour temperature from 2000 to 25000 kelvin';

/** RAW frames are developed with this white balance. A number is in kelvin. */
export const whiteBalanceSchema = z.union(
  [z.enum(['shot', 'daylight']), z.number().min(2000, WHITE_BALANCES).max(25000, WHITE_BALANCES)],
  WHITE_BALANCES,
);

export const exportSettingsSchema = z.object({
  format: z.enum(['same', 'jpeg', 'png', 'tiff', 'webp']).default('same'),
  quality: z.number().int().min(1).max(100).default(95),
  resampling: z.enum(['lanczos', 'bicubic']).default('lanczos'),
  /** Crop to the area common to all frames, or keep the reference's whole frame with such borders. */
  borders: z.enum(['crop', 'transparent', 'black']).default('black'),
  whiteBalance: whiteBalanceSchema.optional(),
  /** What to do about files of an earlier export. `keep` writes only the missing ones. */
  existing: z.enum(['refuse', 'replace', 'keep']).default('refuse'),
});

export type ExportSettings = z.infer<typeof exportSettingsSchema>;
export type WhiteBalance = z.infer<typeof whiteBalanceSchema>;

export interface ExportRequest {
  frames: (FrameSource & FrameResult)[];
  /** Index of the reference among `frames`. */
  reference: number;
  directory: string;
  settings: ExportSettings;
  /** Write only this part of the reference frame. */
  area?: Area;
  /** The `.lp` file that the frames came with; a matching one is written. */
  lightFile?: string;
  /** Further inputs (excluded frames, a mask), which must never be written over either. */
  protectedPaths?: string[];
}

export interface ExportReport {
  directory: string;
  written: string[];
  kept: string[];
}
