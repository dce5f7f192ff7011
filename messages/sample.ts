import type { Matrix } from './alignment.js';
import type { FrameSource } from './frames.js';

export const SAMPLE_KINDS = ['light', 'focus', 'bracket', 'burst', 'microscopy'] as const;

export type SampleKind = (typeof SAMPLE_KINDS)[number];

export type SampleFormat = 'jpeg' | 'png' | 'tiff';

/** With only a folder, asks for the product's sample. */
export interface SampleRequest {
  directory: string;
  /** What changes from frame to frame; the light by default. */
  kind?: SampleKind;
  /** Replace files of the same names that are not this very sample. */
  overwrite?: boolean;
  width?: number;
  height?: number;
  frames?: number;
  seed?: number;
  /** Add a shiny sphere and `lights.lp`. The product's own sample of changing light has them. */
  withLights?: boolean;
  format?: SampleFormat;
  /** The true motion of each frame, in place of a random shake. */
  matrices?: Matrix[];
}

export interface Sample {
  frames: FrameSource[];
  /** Each takes a pixel of the first frame to its own frame. */
  matrices: Matrix[];
  width: number;
  height: number;
}
