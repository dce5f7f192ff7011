// The public types of `stillstack`. They are spelled out, so that using them needs no other package's types.

/** Pixels of the upright reference frame; `right` and `bottom` are the first ones outside. */
export interface Area {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Progress {
  /** What is being done, in words for people. */
  stage: string;
  /** The share of the whole call that is done, from 0 to 1. */
  done: number;
}

export interface SaveOptions {
  directory: string;
  /** By default each frame keeps its own. */
  format?: 'same' | 'jpeg' | 'png' | 'tiff' | 'webp';
  /** From 1 to 100; 95 by default. */
  quality?: number;
  resampling?: 'lanczos' | 'bicubic';
  /** `crop` keeps the area common to all frames. Black by default. */
  borders?: 'black' | 'transparent' | 'crop';
  /** For RAW frames: the reference's as `shot`, `daylight`, or kelvin. Copies get daylight by default, and merged pictures `shot`. */
  whiteBalance?: 'shot' | 'daylight' | number;
  /** Replace earlier outputs. Inputs are never replaced. */
  overwrite?: boolean;
}

export interface AlignOptions {
  /** Affine by default. */
  model?: 'translation' | 'rigid' | 'similarity' | 'affine' | 'homography';
  /** Also correct smooth local motion, on top of each frame's matrix. */
  local?: boolean;
  /** The frame that stays still: its index from 0 (the default), its file, or `'auto'`. */
  reference?: number | string;
  /** Only this area guides the alignment. */
  crop?: Area;
  ignore?: Area[];
  /** An image the size of the reference frame; its dark or transparent pixels are ignored. */
  mask?: string;
  /** Of a hyperstack, from 0: the one channel that guides the alignment. All do by default. */
  channel?: number;
  /** Disregard the axes that files declare, and align each page by itself. */
  plainPages?: boolean;
  levels?: number;
  maxIterations?: number;
  convergenceThreshold?: number;
  /** Write aligned copies too. */
  save?: SaveOptions;
  /** One for each core by default. */
  threads?: number;
  memoryBytes?: number;
  /** Stops the work, and rejects the call with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/**
 * Local motion, as a uniform cubic B-spline. A pixel of the reference frame is shifted by it, and then goes through
 * the frame's matrix. Knots lie `spacing` pixels apart from (`left`, `top`), and the outermost repeat without end.
 */
export interface Field {
  left: number;
  top: number;
  spacing: number;
  columns: number;
  /** The knots' shifts across and down, row after row. */
  x: number[];
  y: number[];
}

export interface AlignedFrame {
  /** An absolute path. */
  file: string;
  /** From 0, for a frame of a multi-page file. */
  page?: number;
  width: number;
  height: number;
  /** Takes a pixel of the reference frame to this frame; (0, 0) is the centre of the top-left pixel. */
  matrix: [[number, number, number], [number, number, number], [number, number, number]];
  status: 'aligned' | 'doubtful' | 'failed';
  /** The estimated error in pixels; null where there is no telling. */
  error: number | null;
  /** Why the frame is flagged. */
  reason?: string;
  /** With `local`, for a frame that it improves. */
  field?: Field;
}

export interface AlignResult {
  frames: AlignedFrame[];
  /** The index of the reference among `frames`. */
  reference: number;
  /** The files that were written. */
  written: string[];
}

export type MergeKind =
  'focus' | 'exposure' | 'radiance' | 'mean' | 'median' | 'max' | 'min' | 'normals' | 'ptm';

/** A shiny sphere, in pixels of the reference frame. */
export interface Sphere {
  x: number;
  y: number;
  radius: number;
}

/** `model` is similarity by default for focus, and a bracket's `reference` is its best exposed frame. */
export interface MergeOptions extends Omit<AlignOptions, 'save'>, Omit<SaveOptions, 'directory' | 'format'> {
  /** The picture's file. Its extension chooses the format. */
  out: string;
  /** False merges the frames as they lie. */
  align?: boolean;
  /** For each sample. As in the frames by default, as far as the format allows. */
  bits?: 8 | 16 | 32;
  /** For focus; pyramid by default. */
  method?: 'pyramid' | 'depth';
  /** For focus: a file for the map of which frame is sharpest where. */
  depthMap?: string;
  /** For exposure and radiance: from 0 (off) to 100; 50 by default. */
  deghost?: number;
  /** For radiance: each frame's exposure in stops, in place of its EXIF's. */
  ev?: number[];
  /** For exposure and tone-mapped radiance: so many stops brighter, from -4 to 4. */
  exposure?: number;
  /** For the same: brightens or darkens the bright regions, from -100 to 100. */
  highlights?: number;
  /** For the same: brightens or darkens the dark regions, from -100 to 100. */
  shadows?: number;
  /** For the same: the contrast within regions, from -100 to 100. */
  localContrast?: number;
  /** For the same: from -100 (gray) to 100. */
  saturation?: number;
  /** For radiance as a JPEG: add a gain map, by which HDR screens show the highlights. */
  gainMap?: boolean;
  /** For exposure, radiance, normals and ptm: the frames' values are proportional to light. */
  linear?: boolean;
  /** For the mean: leave out values more than so many standard deviations from the median. */
  reject?: number;
  /** For normals and ptm: an `.lp` file of the frames' lights, in place of the stack's own. */
  lights?: string;
  /** For normals and ptm: find the lights on this sphere. */
  sphere?: Sphere;
  /** For normals: a file for the surface's colour, without shading. */
  albedo?: string;
  /** For normals: a file for the surface's height, as floats (`.tif`) or 16 bits (`.png`). */
  height?: string;
}

/** `out` is the `.lp` file. */
export interface LightsOptions
  extends Omit<AlignOptions, 'save'>, Pick<MergeOptions, 'out' | 'align' | 'overwrite'> {
  sphere: Sphere;
}

export interface MergeResult extends AlignResult {
  /** What the user should know, such as frames that were left out or exposures that were estimated. */
  warnings: string[];
}
