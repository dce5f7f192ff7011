import type { Place } from '../../../messages/frames.js';
import type { Bands, SampleLayout } from '../bands.js';
import type { ByteSource } from '../byte-source.js';
import type { ColourMatrix, Triple } from '../colour/matrix.js';
import type { Directory } from '../tiff/directory.js';
import type { OutputFormat, Raster, SampleDepth } from '../types.js';

/** What a RAW file's values mean. They are in the camera's own colours, balanced as shot and not cut. */
export interface Sensor {
  /** A value times this is the share of the sensor's declared range that the colour has filled. */
  range: Triple;
  /** This leads from balanced values to linear sRGB. */
  toSrgb: ColourMatrix;
  /** The colours' shares are in this proportion for white in daylight, and under the camera's white balance. */
  neutral: Record<'daylight' | 'shot', Triple>;
  /** The maker wants the picture developed this many stops brighter. */
  stops: number;
  iso: number;
}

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
  sensor?: Sensor;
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

/** All that is known of one format. Every format is loaded at start-up, so its methods import the heavy parts. */
export interface Format {
  /** Projects store this name. */
  name: string;
  /** Messages call it this. */
  title: string;
  /** They are in lower case, without the dot. */
  extensions: string[];
  cost: {
    /** Decoding takes as much memory as this many decoded frames. */
    copies: number;
    /** Decoding is worth doing only once. */
    isSlow?: boolean;
    /** The header takes a decoder and the whole file. */
    hasSlowHeader?: boolean;
  };
  /** A copy gets this format unless another is asked for. */
  copiedAs: OutputFormat;
  /** The file holds a sensor's data, and a camera may have put a developed image beside it. */
  isUndeveloped?: boolean;
  /** Whether the file is of this format. `start` is its first 16 bytes, or all of a shorter file. */
  matches(start: Buffer, file: ByteSource): boolean;
  /** A format without this has one page. */
  countPages?(file: ByteSource): number | Promise<number>;
  /** Finds the first page's XMP with no decoder, and without reading the whole file. */
  xmp?(file: ByteSource): Buffer | undefined;
  header(file: ByteSource, page?: number): Header | Promise<Header>;
  metadata(file: ByteSource, page?: number): Metadata | Promise<Metadata>;
  /** Upright, with the header's depth and channels. */
  decode(file: ByteSource, header: Header, page?: number, forAligning?: boolean): Promise<Raster>;
  /** Every sample as it is stored, upright, for a header that has a `layout`. */
  decodeBands?(file: ByteSource, header: Header, page?: number): Promise<Bands>;
  place?(file: ByteSource, page?: number): Promise<Place | undefined>;
  /** Why the pages have no places, though the file declares axes. */
  problemWithAxes?(file: ByteSource): Promise<string | undefined>;
  /** Gray, `side` pixels wide and not turned upright, where the format has a quick way to that. */
  decodeThumbnail?(file: ByteSource, side: number): Promise<Raster>;
  /** Brightness, alone or with its colour differences, where the format has a quicker way to it. */
  decodeLuma?(file: ByteSource, header: Header, withColour: boolean): Promise<Raster>;
}

export function uprightSize({ width, height, orientation }: Header): { width: number; height: number } {
  return orientation > 4 ? { width: height, height: width } : { width, height };
}
