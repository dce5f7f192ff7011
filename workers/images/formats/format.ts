import type { Place } from '../../../messages/frames.js';
import type { Bands, SampleLayout } from '../bands.js';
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
  /** Of a TIFF file's samples, of which `depth` and `channels` describe the picture. */
  layout?: SampleLayout;
  bits?: number;
}

/** What an export carries over beside the pixels. */
export interface Metadata {
  icc?: Buffer;
  /** A whole EXIF block, starting at its TIFF header. */
  exif?: Buffer;
  /** The descriptive tags of a file that is itself TIFF. */
  tags?: Directory;
  /** Its further tags, which only another TIFF file can hold. */
  otherTags?: Directory;
  xmp?: Buffer;
  /** The segments in which a JPEG holds what does not fit in `xmp`. */
  extendedXmp?: Buffer[];
  /** Photoshop's resources, of which IPTC's record is one. */
  iptc?: Buffer;
  /** Pixels per inch, across and down. */
  density?: [number, number];
  /** The PNG chunks that say what the values mean, and its texts. */
  pngChunks?: { type: string; data: Buffer }[];
  /** What else the file holds, and no copy can. */
  leftBehind?: string[];
}

export const GAIN_MAP = 'the HDR gain map';

export interface Format {
  header(file: ByteSource, page?: number): Header | Promise<Header>;
  metadata(file: ByteSource, page?: number): Metadata | Promise<Metadata>;
  /** Upright, with the header's depth and channels. */
  decode(file: ByteSource, header: Header, page?: number, forAligning?: boolean): Promise<Raster>;
  /** Every sample as it is stored, upright, for a header that has a `layout`. */
  decodeBands?(file: ByteSource, header: Header, page?: number): Promise<Bands>;
  place?(file: ByteSource, page?: number): Place | undefined;
  /** Brightness, alone or with its colour differences, where the format has a quicker way to it. */
  decodeLuma?(file: ByteSource, header: Header, withColour: boolean): Promise<Raster>;
}

export function uprightSize({ width, height, orientation }: Header): { width: number; height: number } {
  return orientation > 4 ? { width: height, height: width } : { width, height };
}
