import type { ByteSource } from '../byte-source.js';
import type { Metadata } from '../formats/format.js';
import type { Raster } from '../types.js';

/** An upright picture in a camera's own colours. */
export interface DngPicture {
  width: number;
  height: number;
  channels: 1 | 3;
  depth: 'uint16' | 'float32';
  /** Floats are stored in 16 bits, for the developers that open no others. */
  asIntegers?: boolean;
  /**
   * Gives demosaiced sensor values without white balance: 0 is black, and 65535, or 1 in floats, is where the
   * reference's sensor is full. Floats may be far above 1 or NaN, and each of their rows is asked for twice.
   */
  render(top: number, rows: number): Raster;
  /** These rows take XYZ to the camera's colours under D65, at any scale. A DNG reference's own matrices come first. */
  xyzToCamera: number[][];
  /** The sensor gives this for white under the chosen light, with green as 1. */
  neutral: number[];
  /** It is already fitted to the picture. Its profile is ignored. */
  metadata: Metadata;
  /** This is the reference's RAW file. */
  reference: ByteSource;
  /** It is told what the DNG does without. */
  lose(what: string): void;
}
