export type { FrameInfo, FrameSource, Place, SampleDepth } from '../../messages/frames.js';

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
