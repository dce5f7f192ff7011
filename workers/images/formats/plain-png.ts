// Loading sharp takes longer than decoding a whole stack of small PNGs, so their commonest form is decoded here.
import { crc32, inflateSync } from 'node:zlib';
import { instantiateKernels, PAGE_BYTES } from '../../kernels/instantiate.js';
import type { Raster } from '../types.js';
import type { Header } from './format.js';

/** Inflating cannot be stopped, so it has to be over in a few milliseconds. */
const MOST_BYTES = 4 * 2 ** 20;
const PAGES = (3 * MOST_BYTES) / PAGE_BYTES;
const CHANNELS_BY_COLOUR_TYPE: Record<number, number> = { 0: 1, 2: 3, 4: 2, 6: 4 };

export interface Chunk {
  type: string;
  /** The chunk with its length, name and checksum. */
  bytes: Buffer;
}

interface Kernels {
  unfilter(source: number, target: number, width: number, height: number, channels: number): number;
}

let loaded: { heap: Uint8Array; kernels: Kernels } | undefined;

function load(): NonNullable<typeof loaded> {
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES, shared: true });
  return { heap: new Uint8Array(memory.buffer), kernels: instantiateKernels<Kernels>('png', memory) };
}

/** Whether the image is small, upright and 8-bit, with no palette, key colour or interlacing. */
export function isPlain(start: Buffer, { width, height, channels, orientation }: Header): boolean {
  const [depth, colourType, compression, filtering, interlacing] = start.subarray(24, 29);
  const isOrdinary = depth === 8 && !compression && !filtering && !interlacing && orientation <= 1;
  const isSmall = (width * channels + 1) * (height + 1) < MOST_BYTES;
  return isOrdinary && isSmall && CHANNELS_BY_COLOUR_TYPE[colourType!] === channels;
}

function inflateRows(chunks: Chunk[], length: number): Buffer | undefined {
  try {
    const isDamaged = ({ bytes }: Chunk) =>
      crc32(bytes.subarray(4, -4)) !== bytes.readUInt32BE(bytes.length - 4);
    if (chunks.some(isDamaged)) return undefined;
    const compressed = chunks.filter(({ type }) => type === 'IDAT').map(({ bytes }) => bytes.subarray(8, -4));
    return inflateSync(Buffer.concat(compressed), { chunkSize: length + 64, maxOutputLength: length });
  } catch {
    return undefined;
  }
}

/** Gives nothing if anything is amiss, and leaves it to sharp to say what. */
export function decodePlain(chunks: Chunk[], { width, height, channels }: Header): Raster | undefined {
  const rowBytes = width * channels;
  const rows = inflateRows(chunks, (rowBytes + 1) * height);
  if (rows?.length !== (rowBytes + 1) * height) return undefined;
  const { heap, kernels } = (loaded ??= load());
  // The pixels follow a row that is never written, and so stays zero.
  const [target, source] = [MOST_BYTES, 2 * MOST_BYTES];
  heap.set(rows, source);
  if (!kernels.unfilter(source, target, width, height, channels)) return undefined;
  rows.set(heap.subarray(target, target + rowBytes * height));
  return {
    width,
    height,
    channels,
    samples: new Uint8Array(rows.buffer, rows.byteOffset, rowBytes * height),
  };
}
