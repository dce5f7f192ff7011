/** Where a frame is stored. `page` counts from 0 and is set only for files that hold several frames. */
export interface FrameSource {
  path: string;
  page?: number;
}

export type SampleDepth = 'uint8' | 'uint16' | 'float32';

/** What a file's header says. Sizes are those of the upright image. */
export interface FrameInfo extends FrameSource {
  width: number;
  height: number;
  depth: SampleDepth;
  /** Gray, gray and alpha, RGB, or RGB and alpha: what decoding gives. */
  channels: 1 | 2 | 3 | 4;
  format: 'jpeg' | 'png' | 'tiff' | 'webp' | 'raw' | 'heic';
}

/** Upright pixels, interleaved, row after row, with the file's own values. */
export interface Raster {
  width: number;
  height: number;
  channels: 1 | 2 | 3 | 4;
  samples: Uint8Array | Uint16Array | Float32Array;
  /** The channels are a JPEG's own brightness and colour differences, not RGB. */
  isYCbCr?: boolean;
}

export type OutputFormat = 'jpeg' | 'png' | 'tiff' | 'webp';
