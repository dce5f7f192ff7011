import type { ByteSource } from '../byte-source.js';
import { decodeWithSharp, openWithSharp } from '../formats/decode-with-sharp.js';
import type { Header } from '../formats/format.js';
import { interleave, turnUpright } from '../rearrange.js';
import { bytesPerPixel, viewSamples } from '../samples.js';
import type { Raster } from '../types.js';
import { type Directory, integers, numberOf, numbersOf, swapBytes } from './directory.js';
import { isolatePage, pixelBlocks } from './pixel-blocks.js';
import { PHOTOMETRIC, SAMPLE_FORMAT, TAG, TYPE } from './tags.js';
import { asBytes, unpack, unusualReader } from './unusual-samples.js';
import { arrivesAsYcbcr, ycbcrToRgb } from './ycbcr.js';

export const PIXEL_TAGS = [
  TAG.width,
  TAG.height,
  TAG.bitsPerSample,
  TAG.compression,
  TAG.photometric,
  TAG.fillOrder,
  TAG.stripOffsets,
  TAG.orientation,
  TAG.samplesPerPixel,
  TAG.rowsPerStrip,
  TAG.stripByteCounts,
  TAG.planarConfiguration,
  TAG.t4Options,
  TAG.t6Options,
  TAG.predictor,
  TAG.colourMap,
  TAG.tileWidth,
  TAG.tileLength,
  TAG.tileOffsets,
  TAG.tileByteCounts,
  TAG.extraSamples,
  TAG.sampleFormat,
  TAG.jpegTables,
  TAG.ycbcrCoefficients,
  TAG.ycbcrSubsampling,
  TAG.referenceBlackWhite,
];

interface Page {
  directory: Directory;
  bigEndian: boolean;
}

const PREMULTIPLIED = 1;

/** Whether the strips are the raster already, as microscopes and RAW developers usually write them. */
function isPlain(directory: Directory, { storage, orientation, depth }: Header): boolean {
  const number = (tag: number, fallback?: number) => numberOf(directory, tag, fallback);
  const photometric = number(TAG.photometric, PHOTOMETRIC.gray);
  return (
    storage === 'uncompressed' &&
    orientation === 1 &&
    !directory.has(TAG.tileWidth) &&
    (photometric === PHOTOMETRIC.gray || photometric === PHOTOMETRIC.rgb) &&
    (number(TAG.planarConfiguration, 1) === 1 || number(TAG.samplesPerPixel, 1) === 1) &&
    number(TAG.fillOrder, 1) === 1 &&
    number(TAG.extraSamples) !== PREMULTIPLIED &&
    number(TAG.bitsPerSample) === 8 * bytesPerPixel({ depth, channels: 1 }) &&
    (depth !== 'float32' || number(TAG.sampleFormat) === SAMPLE_FORMAT.float)
  );
}

function readPlain(file: ByteSource, header: Header, { directory, bigEndian }: Page): Raster {
  const { width, height, channels, depth } = header;
  const rowBytes = width * bytesPerPixel(header);
  const stripBytes = rowBytes * numberOf(directory, TAG.rowsPerStrip, height);
  const bytes = Buffer.allocUnsafeSlow(rowBytes * height);
  let filled = 0;
  for (const { offset, length } of pixelBlocks(directory)) {
    const strip = bytes.subarray(filled, filled + Math.min(length, stripBytes));
    file.readInto(strip, offset);
    filled += strip.length;
  }
  if (filled < bytes.length) throw new Error('some of its rows are missing');
  if (bigEndian) swapBytes(bytes, bytesPerPixel({ depth, channels: 1 }));
  return { width, height, channels, samples: viewSamples(bytes, depth) };
}

async function decodePlanes(file: ByteSource, header: Header, page: Page): Promise<Raster> {
  const planes = [];
  for (let channel = 0; channel < header.channels; channel++) {
    const directory = new Map(page.directory);
    for (const tag of [TAG.samplesPerPixel, TAG.extraSamples]) directory.delete(tag);
    directory.set(TAG.photometric, integers(TYPE.short, PHOTOMETRIC.gray));
    for (const tag of [TAG.stripOffsets, TAG.stripByteCounts, TAG.tileOffsets, TAG.tileByteCounts]) {
      const all = numbersOf(directory, tag);
      const each = all.length / header.channels;
      if (each) directory.set(tag, integers(TYPE.long8, all.slice(channel * each, (channel + 1) * each)));
    }
    planes.push(await decodePage(file, { ...header, channels: 1, cmyk: false }, { ...page, directory }));
  }
  return interleave(planes);
}

export async function decodePage(file: ByteSource, header: Header, page: Page): Promise<Raster> {
  if (isPlain(page.directory, header)) return readPlain(file, header, page);
  const reader = unusualReader(page.directory);
  const isPlanar = numberOf(page.directory, TAG.planarConfiguration) === 2 && header.channels > 1;
  // libvips reads neither tiled planes nor those of a gray image with alpha.
  if (isPlanar && (reader || header.channels === 2 || page.directory.has(TAG.tileWidth)))
    return decodePlanes(file, header, page);
  if (reader) {
    const bytes = asBytes(page.directory, header);
    const rows = await decodePage(file, bytes.header, { ...page, directory: bytes.directory });
    return turnUpright(unpack(rows, header, reader, !page.bigEndian), header.orientation);
  }
  if (header.signed) {
    // sharp would clip the negative values, so it is told that there are none.
    page.directory.set(TAG.sampleFormat, integers(TYPE.short, SAMPLE_FORMAT.unsigned));
    const raster = await decodePage(file, { ...header, depth: 'uint16', signed: false }, page);
    const { buffer, byteOffset, length } = raster.samples;
    return { ...raster, samples: new Float32Array(new Int16Array(buffer, byteOffset, length)) };
  }
  const bytes = isolatePage(file, page.directory, page.bigEndian);
  const raster = await decodeWithSharp(bytes, header, {
    colourspace: (await openWithSharp(bytes).metadata()).space,
  });
  if (arrivesAsYcbcr(page.directory)) ycbcrToRgb(raster);
  return raster;
}
