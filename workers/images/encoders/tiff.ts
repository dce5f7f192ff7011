import type { FileHandle } from 'node:fs/promises';
import { deflateSync } from 'node:zlib';
import { bytesOf } from '../byte-source.js';
import { bytesPerPixel } from '../samples.js';
import { type Directory, fraction, integers, type Layout } from '../tiff/directory.js';
import { encodeDirectory, encodeOffset, encodeSignature, offsetType } from '../tiff/encode-directory.js';
import { COMPRESSION, PHOTOMETRIC, SAMPLE_FORMAT, TAG, TYPE } from '../tiff/tags.js';
import { carriedTags, carriedXmp } from './carry-metadata.js';
import { type Picture, renderRows } from './picture.js';

interface Strips {
  rows: number;
  offsets: number[];
  lengths: number[];
  deflated: boolean;
}

const STRIP_ROWS = 64;
const SIGNATURE_ROOM = 16;
const UNASSOCIATED_ALPHA = 2;
const HORIZONTAL_DIFFERENCES = 2;

/** The fields that say how a picture's pixels are stored. */
export function pixelFields(picture: Omit<Picture, 'render'>, strips: Strips, layout: Layout): Directory {
  const { channels, depth, cmyk, signed } = picture;
  const short = (value: number, count = 1) => integers(TYPE.short, Array<number>(count).fill(value));
  const colours = cmyk ? PHOTOMETRIC.cmyk : channels < 3 ? PHOTOMETRIC.gray : PHOTOMETRIC.rgb;
  const fields: Directory = new Map([
    [TAG.width, integers(TYPE.long, picture.width)],
    [TAG.height, integers(TYPE.long, picture.height)],
    [TAG.bitsPerSample, short(signed ? 16 : 8 * bytesPerPixel({ depth, channels: 1 }), channels)],
    [TAG.compression, short(strips.deflated ? COMPRESSION.deflate : COMPRESSION.none)],
    [TAG.photometric, short(colours)],
    [TAG.stripOffsets, integers(offsetType(layout), strips.offsets)],
    [TAG.orientation, short(1)],
    [TAG.samplesPerPixel, short(channels)],
    [TAG.rowsPerStrip, integers(TYPE.long, strips.rows)],
    [TAG.stripByteCounts, integers(TYPE.long, strips.lengths)],
    [TAG.planarConfiguration, short(1)],
  ]);
  if (depth === 'float32') {
    fields.set(TAG.sampleFormat, short(signed ? SAMPLE_FORMAT.signed : SAMPLE_FORMAT.float, channels));
  } else if (strips.deflated) fields.set(TAG.predictor, short(HORIZONTAL_DIFFERENCES));
  if (channels % 2 === 0 && !cmyk) fields.set(TAG.extraSamples, short(UNASSOCIATED_ALPHA));
  return fields;
}

function descriptiveFields(picture: Picture): Directory {
  const { icc, density } = picture.metadata;
  const fields = carriedTags(picture);
  const xmp = carriedXmp(picture.metadata);
  if (icc) fields.set(TAG.icc, { type: TYPE.undefined, bytes: icc });
  if (xmp) fields.set(TAG.xmp, { type: TYPE.byte, bytes: xmp });
  if (density?.every((value) => value > 0) && !fields.has(TAG.xResolution)) {
    fields.set(TAG.xResolution, fraction(density[0])).set(TAG.yResolution, fraction(density[1]));
    fields.delete(TAG.resolutionUnit);
  }
  return fields;
}

function encodeStrip(picture: Picture, top: number, deflated: boolean): Buffer {
  const { samples, width, channels } = renderRows(picture, top, Math.min(STRIP_ROWS, picture.height - top));
  const stored = picture.signed
    ? new Int16Array(samples.map((value) => Math.min(Math.max(Math.round(value), -32768), 32767)))
    : samples;
  if (!deflated) return bytesOf(stored);
  for (let row = 0; picture.depth !== 'float32' && row < samples.length; row += width * channels) {
    for (let at = row + width * channels - 1; at >= row + channels; at--)
      samples[at]! -= samples[at - channels]!;
  }
  return deflateSync(bytesOf(stored), { level: 1 });
}

/**
 * Streams pictures into a file as its pages. All pixels come first, because ImageJ expects those of an
 * uncompressed stack to follow each other; the file becomes a BigTIFF if they pass 4 GB.
 */
export async function writeTiff(file: FileHandle, pictures: Iterable<() => Promise<Picture>>): Promise<void> {
  let end = 0;
  const append = async (bytes: Buffer) => {
    await file.writeFile(bytes);
    return (end += bytes.length) - bytes.length;
  };
  const writePixels = async (picture: Picture) => {
    // Only what came losslessly compressed is worth the time that compressing takes.
    const strips: Strips = { rows: STRIP_ROWS, offsets: [], lengths: [], deflated: !picture.storage };
    for (let top = 0; top < picture.height; top += STRIP_ROWS) {
      const strip = encodeStrip(picture, top, strips.deflated);
      strips.lengths.push(strip.length);
      strips.offsets.push(await append(strip));
    }
    // Without `render`, so that the page's source can be freed.
    const { render: _, ...form } = picture;
    return { form, strips, described: descriptiveFields(picture) };
  };

  await append(Buffer.alloc(SIGNATURE_ROOM));
  const pages: Awaited<ReturnType<typeof writePixels>>[] = [];
  for (const next of pictures) pages.push(await next().then(writePixels));
  await append(Buffer.alloc(end % 2));

  const encode = (layout: Layout) => {
    let offset = end;
    return pages.map(({ form, strips, described }, index) => {
      const fields = new Map([...described, ...pixelFields(form, strips, layout)]);
      const { bytes, link } = encodeDirectory(fields, offset, layout);
      if (index < pages.length - 1) encodeOffset(offset + bytes.length, layout).copy(bytes, link - offset);
      offset += bytes.length;
      return bytes;
    });
  };
  const wide = encode({ bigEndian: false, big: true });
  const layout = { bigEndian: false, big: wide.reduce((size, { length }) => size + length, end) >= 2 ** 32 };
  const signature = encodeSignature(end, layout);
  await append(Buffer.concat(layout.big ? wide : encode(layout)));
  await file.write(signature, 0, signature.length, 0);
}
