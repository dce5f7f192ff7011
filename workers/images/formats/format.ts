import type { ByteSource } from '../byte-source.js';
import type { Directory } from '../tiff/directory.js';
import type { Raster, SampleDepth } from '../types.js';

/** An image as its file holds it. */
export interface Header {
  /** Before `orientation` is applied. */
  width: number;
  height: number;
  /** EXIF's number, 1 to 8. */
  orientation: number;
  depth: SampleDepth;
  channels: Raster['channels'];
  /** The four channels are inks, not RGB and alpha. */
  cmyk?: boolean;
  /** How the pixels are stored, which an export keeps to. */
  storage?: 'uncompressed' | 'lossy' | 'lossy-subsampled';
  /** The samples are signed 16-bit integers, which are decoded as floats. */
  signed?: boolean;
}

/** What an export carries over beside the pixels. */
export interface Metadata {
  icc?: Buffer;
  /** A whole EXIF block, starting at its TIFF header. */
  exif?: Buffer;
  /** The descriptive tags of a file that is itself TIFF. */
  tags?: Directory;
  xmp?: Buffer;
  iptc?: Buffer;
  /** Pixels per inch, across and down. */
  density?: [number, number];
  /** The PNG chunks that say what the values mean, and its texts. */
  pngChunks?: { type: string; data: Buffer }[];
}

export interface Format {
  header(file: ByteSource, page?: number): Header | Promise<Header>;
  metadata(file: ByteSource, page?: number): Metadata | Promise<Metadata>;
  /** Upright, with the header's depth and channels. */
  decode(file: ByteSource, header: Header, page?: number): Promise<Raster>;
  /** Brightness, alone or with its colour differences, where the format has a quicker way to it. */
  decodeLuma?(file: ByteSource, header: Header, withColour: boolean): Promise<Raster>;
}

export function uprightSize({ width, height, orientation }: Header): { width: number; height: number } {
  return orientation > 4 ? { width: height, height: width } : { width, height };
}
