import { BAND_ARRAYS, bandCount, type Bands, type SampleLayout } from '../bands.js';
import type { Metadata } from '../formats/format.js';
import { recordIn } from '../iptc.js';
import { type Directory, fraction, integers, type Layout } from '../tiff/directory.js';
import { offsetType } from '../tiff/encode-directory.js';
import { COMPRESSION, PHOTOMETRIC, SAMPLE_FORMAT, TAG, TYPE } from '../tiff/tags.js';
import { carriedTags } from './carry-metadata.js';

/** A page to be written. Its samples are made strip by strip. */
export interface TiffPage {
  width: number;
  height: number;
  layout: SampleLayout;
  deflated: boolean;
  metadata: Metadata;
  /** A format that is built on TIFF adds these fields, which replace any others of their tags. */
  ownFields?: Directory;
  /** The rows are declared as one strip, which only uncompressed, interleaved samples allow. */
  oneStrip?: boolean;
  render(top: number, rows: number): Bands;
}

export type PageForm = Pick<TiffPage, 'width' | 'height' | 'layout'>;

export interface Strips {
  rows: number;
  offsets: number[];
  lengths: number[];
  deflated: boolean;
}

function photometricOf({ colours, colourMap, whiteIsZero }: SampleLayout): number {
  if (colours > 1) return colours === 4 ? PHOTOMETRIC.cmyk : PHOTOMETRIC.rgb;
  return colourMap?.isPalette
    ? PHOTOMETRIC.palette
    : whiteIsZero
      ? PHOTOMETRIC.whiteIsZero
      : PHOTOMETRIC.gray;
}

/** The fields that say how a page's pixels are stored. With an orientation, ImageJ would read no stack of its own. */
export function pixelFields({ width, height, layout }: PageForm, strips: Strips, file: Layout): Directory {
  const { type, extras, colourMap } = layout;
  const count = bandCount(layout);
  const short = (value: number, times = 1) => integers(TYPE.short, Array<number>(times).fill(value));
  const fields: Directory = new Map([
    [TAG.width, integers(TYPE.long, width)],
    [TAG.height, integers(TYPE.long, height)],
    [TAG.bitsPerSample, short(8 * BAND_ARRAYS[type].BYTES_PER_ELEMENT, count)],
    [TAG.compression, short(strips.deflated ? COMPRESSION.deflate : COMPRESSION.none)],
    [TAG.photometric, short(photometricOf(layout))],
    [TAG.stripOffsets, integers(offsetType(file), strips.offsets)],
    [TAG.samplesPerPixel, short(count)],
    [TAG.rowsPerStrip, integers(TYPE.long, strips.rows)],
    [TAG.stripByteCounts, integers(TYPE.long, strips.lengths)],
    [TAG.planarConfiguration, short(layout.planar ? 2 : 1)],
  ]);
  if (!type.startsWith('uint')) {
    fields.set(
      TAG.sampleFormat,
      short(type.startsWith('int') ? SAMPLE_FORMAT.signed : SAMPLE_FORMAT.float, count),
    );
  }
  if (extras.length > 0) fields.set(TAG.extraSamples, integers(TYPE.short, extras));
  if (colourMap) fields.set(TAG.colourMap, colourMap.field);
  return fields;
}

export function descriptiveFields(page: TiffPage): Directory {
  const { icc, xmp, iptc, density, otherTags = [] } = page.metadata;
  const fields = new Map([...otherTags, ...carriedTags(page)]);
  const record = iptc && recordIn(iptc);
  if (icc) fields.set(TAG.icc, { type: TYPE.undefined, bytes: icc });
  if (xmp) fields.set(TAG.xmp, { type: TYPE.byte, bytes: xmp });
  if (record)
    fields.set(TAG.iptc, {
      type: TYPE.long,
      bytes: Buffer.concat([record], 4 * Math.ceil(record.length / 4)),
    });
  if (density?.every((value) => value > 0) && !fields.has(TAG.xResolution)) {
    fields.set(TAG.xResolution, fraction(density[0])).set(TAG.yResolution, fraction(density[1]));
    fields.delete(TAG.resolutionUnit);
  }
  return fields;
}
