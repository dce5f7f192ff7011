import type { ByteSource } from '../byte-source.js';
import { unsupported } from '../errors.js';
import { decodeWithSharp } from '../formats/decode-with-sharp.js';
import type { Raster } from '../types.js';
import { isLossy, photometricOf } from './describe-page.js';
import { type Directory, integers, numberOf, pickTags } from './directory.js';
import { type Block, isolateBlocks } from './pixel-blocks.js';
import { COMPRESSION, PHOTOMETRIC, TAG, TYPE } from './tags.js';

/** Blocks laid one below the other. The last one may be short. */
export interface Column {
  blocks: Block[];
  /** Of a block, in pixels. */
  width: number;
  channels: number;
  rowBytes: number;
  blockRows: number;
  rows: number;
}

const CODEC_TAGS = [TAG.compression, TAG.fillOrder, TAG.t4Options, TAG.t6Options, TAG.jpegTables];
const FAX_CODES = [2, 3, 4];

function readUncompressed(file: ByteSource, { blocks, rowBytes, blockRows, rows }: Column): Buffer {
  const bytes = Buffer.allocUnsafeSlow(rowBytes * rows);
  let filled = 0;
  for (const { offset, length } of blocks) {
    const block = bytes.subarray(filled, filled + Math.min(length, rowBytes * blockRows));
    file.readInto(block, offset);
    filled += block.length;
  }
  if (filled < bytes.length) throw new Error('some of its rows are missing');
  return bytes;
}

function packBits(pixels: Uint8Array, { width, rowBytes, rows }: Column): Buffer {
  const bytes = Buffer.alloc(rowBytes * rows);
  for (let y = 0, at = 0; y < rows; y++) {
    for (let x = 0; x < width; x++) if (pixels[at++]) bytes[y * rowBytes + (x >> 3)]! |= 0x80 >> (x & 7);
  }
  return bytes;
}

/**
 * The blocks' rows of bytes, with the compression undone. libvips would convert or refuse many kinds of sample,
 * so it is told that the rows are gray bytes, unless the codec itself deals in pixels.
 */
export async function expandBlocks(file: ByteSource, directory: Directory, column: Column): Promise<Buffer> {
  const compression = numberOf(directory, TAG.compression, COMPRESSION.none);
  if (compression === COMPRESSION.none && numberOf(directory, TAG.fillOrder, 1) === 1) {
    return readUncompressed(file, column);
  }
  const [lossy, isFax] = [isLossy(directory), FAX_CODES.includes(compression)];
  if (lossy && (column.channels > 4 || numberOf(directory, TAG.bitsPerSample) !== 8)) {
    throw unsupported('JPEG or WebP of such samples is', 'save it with LZW, ZIP or none');
  }
  const channels = (lossy ? column.channels : 1) as Raster['channels'];
  const width = lossy || isFax ? column.width : column.rowBytes;
  const isYcbcr = channels === 3 && photometricOf(directory) === PHOTOMETRIC.ycbcr;
  const photometric = isYcbcr ? PHOTOMETRIC.ycbcr : channels < 3 ? PHOTOMETRIC.gray : PHOTOMETRIC.rgb;
  const fields = pickTags(directory, isYcbcr ? [...CODEC_TAGS, TAG.ycbcrSubsampling] : CODEC_TAGS)
    .set(TAG.width, integers(TYPE.long, width))
    .set(TAG.height, integers(TYPE.long, column.rows))
    .set(TAG.rowsPerStrip, integers(TYPE.long, column.blockRows))
    .set(TAG.bitsPerSample, integers(TYPE.short, Array<number>(channels).fill(isFax ? 1 : 8)))
    .set(TAG.samplesPerPixel, integers(TYPE.short, channels))
    .set(TAG.photometric, integers(TYPE.short, photometric));
  if (channels % 2 === 0) fields.set(TAG.extraSamples, integers(TYPE.short, 0));
  const header = { width, height: column.rows, channels, depth: 'uint8', orientation: 1 } as const;
  const { samples } = await decodeWithSharp(isolateBlocks(file, column.blocks, fields), header);
  const pixels = Buffer.from(samples.buffer, samples.byteOffset, samples.length);
  return isFax ? packBits(pixels, column) : pixels;
}
