import { inflateSync } from 'node:zlib';
import { bufferSource, type ByteSource } from '../byte-source.js';
import { fromPngText, PNG_IPTC_KEYWORD } from '../iptc.js';
import { checkSize } from '../limits.js';
import type { Raster } from '../types.js';
import { decodeWithSharp } from './decode-with-sharp.js';
import { exifOrientation, startsWith, withoutExifPrefix } from './exif-orientation.js';
import type { Format } from './format.js';

export const XMP_KEYWORD = Buffer.from('XML:com.adobe.xmp\0');
export const INCHES_PER_METRE = 1 / 0.0254;

const CHANNELS_BY_COLOUR_TYPE: Record<number, number> = { 0: 1, 2: 3, 3: 3, 4: 2, 6: 4 };
const ESSENTIAL = ['IHDR', 'PLTE', 'tRNS', 'IDAT', 'IEND'];
const CARRIED = ['gAMA', 'cHRM', 'sRGB', 'cICP', 'tEXt', 'zTXt', 'iTXt'];
/** XMP that follows the pixels is looked for this far from the file's end. */
const TAIL_BYTES = 2 ** 17;

/** Damaged metadata is left out, as viewers do. */
function inflate(bytes: Buffer): Buffer | undefined {
  try {
    return inflateSync(bytes, { maxOutputLength: 2 ** 26 });
  } catch {
    return undefined;
  }
}

/** EXIF may follow the pixels, so this walks the whole file. `start` and `end` enclose a chunk with its frame. */
function listChunks(file: ByteSource, last = 'IEND'): { type: string; start: number; end: number }[] {
  const chunks = [];
  for (let start = 8, type = ''; type !== 'IEND' && type !== last;) {
    const head = file.read(start, 8);
    const end = start + 12 + head.readUInt32BE(0);
    type = head.toString('latin1', 4);
    if (!/^[a-z]{4}$/i.test(type)) throw new Error('a chunk has no name');
    chunks.push({ type, start, end });
    start = end;
  }
  return chunks;
}

function readChunks(file: ByteSource, types: string[], last?: string): { type: string; data: Buffer }[] {
  return listChunks(file, last)
    .filter(({ type }) => types.includes(type))
    .map(({ type, start, end }) => ({ type, data: file.read(start + 8, end - start - 12) }));
}

function xmpOf(chunk: Buffer): Buffer | undefined {
  const afterLanguage = chunk.indexOf(0, XMP_KEYWORD.length + 2) + 1;
  const text = chunk.subarray(chunk.indexOf(0, afterLanguage) + 1);
  return chunk[XMP_KEYWORD.length] ? inflate(text) : text;
}

function iptcOf({ type, data }: { type: string; data: Buffer }): Buffer | undefined {
  const stored = data.subarray(PNG_IPTC_KEYWORD.length);
  const text = type === 'zTXt' ? inflate(stored.subarray(1)) : stored;
  return text && fromPngText(text);
}

export const png: Format = {
  name: 'png',
  title: 'PNG',
  extensions: ['png'],
  cost: { copies: 1.5 },
  copiedAs: 'png',
  matches: (start) => start.toString('hex').startsWith('89504e470d0a1a0a'),

  xmp(file) {
    const chunk = readChunks(file, ['iTXt'], 'IDAT').find(({ data }) => startsWith(data, XMP_KEYWORD));
    if (chunk) return xmpOf(chunk.data);
    // The pixels lie in thousands of chunks, and walking them would touch the whole file.
    const tail = file.read(Math.max(0, file.size - TAIL_BYTES), Math.min(file.size, TAIL_BYTES));
    const at = tail.lastIndexOf(`iTXt${XMP_KEYWORD}`);
    return at < 4 ? undefined : xmpOf(tail.subarray(at + 4, at + 4 + tail.readUInt32BE(at - 4)));
  },

  header(file) {
    const size = file.read(16, 10);
    const [width, height] = [size.readUInt32BE(0), size.readUInt32BE(4)];
    checkSize(width, height, 1);
    const chunks = readChunks(file, ['tRNS', 'eXIf']);
    const exif = chunks.find(({ type }) => type === 'eXIf')?.data;
    const channels = CHANNELS_BY_COLOUR_TYPE[size[9]!];
    if (!channels) throw new Error('its colour type is unknown');
    const hasKeyColour = channels % 2 === 1 && chunks.some(({ type }) => type === 'tRNS');
    return {
      width,
      height,
      orientation: exifOrientation(exif && withoutExifPrefix(exif)),
      depth: size[8] === 16 ? 'uint16' : 'uint8',
      channels: (channels + Number(hasKeyColour)) as Raster['channels'],
    };
  },

  metadata(file) {
    const chunks = readChunks(file, ['iCCP', 'eXIf', 'pHYs', 'acTL', ...CARRIED]);
    const find = (wanted: string) => chunks.find(({ type }) => type === wanted)?.data;
    const [profile, exif, density] = ['iCCP', 'eXIf', 'pHYs'].map(find);
    const xmp = chunks.find(({ type, data }) => type === 'iTXt' && startsWith(data, XMP_KEYWORD));
    const iptc = chunks.find(({ type, data }) => type !== 'iTXt' && startsWith(data, PNG_IPTC_KEYWORD));
    const perInch = (at: number) => density!.readUInt32BE(at) / INCHES_PER_METRE;
    return {
      icc: profile && inflate(profile.subarray(profile.indexOf(0) + 2)),
      exif: exif && withoutExifPrefix(exif),
      xmp: xmp && xmpOf(xmp.data),
      iptc: iptc && iptcOf(iptc),
      leftBehind: find('acTL') ? ['the later frames of the animation'] : [],
      density: density?.[8] === 1 ? [perInch(0), perInch(4)] : undefined,
      pngChunks: chunks.filter((chunk) => CARRIED.includes(chunk.type) && chunk !== xmp && chunk !== iptc),
    };
  },

  async decode(file, header) {
    const bytes = Buffer.allocUnsafe(file.size);
    file.readInto(bytes, 0);
    // Only what decoding needs, so that a flawed profile or text does not count as damage.
    const chunks = listChunks(bufferSource(bytes)).filter(({ type }) => ESSENTIAL.includes(type));
    let length = 8;
    for (const { start, end } of chunks) length += bytes.copy(bytes, length, start, end);
    return decodeWithSharp(bytes.subarray(0, length), header);
  },
};
