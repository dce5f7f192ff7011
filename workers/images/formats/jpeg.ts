import type { ByteSource } from '../byte-source.js';
import { unsupported } from '../errors.js';
import { decodeWithSharp, openWithSharp } from './decode-with-sharp.js';
import { EXIF_PREFIX, exifOrientation, startsWith } from './exif-orientation.js';
import { type Format, GAIN_MAP } from './format.js';

export const MARKER = { jfif: 0xe0, exif: 0xe1, icc: 0xe2, iptc: 0xed, adobe: 0xee, scan: 0xda };
export const PREFIX = {
  jfif: Buffer.from('JFIF\0'),
  icc: Buffer.from('ICC_PROFILE\0'),
  xmp: Buffer.from('http://ns.adobe.com/xap/1.0/\0'),
  extendedXmp: Buffer.from('http://ns.adobe.com/xmp/extension/\0'),
  moreImages: Buffer.from('MPF\0'),
  iptc: Buffer.from('Photoshop 3.0\0'),
};

interface Segment {
  marker: number;
  /** Of its content, after the marker and the length. */
  offset: number;
  length: number;
}

/** Adobe's segment, saying that the channels are to be taken as they are. */
const NO_CONVERSION = Buffer.from('\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0', 'latin1');
const MAX_STRAY_BYTES = 65536;
const isFrame = ({ marker }: Segment) => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
const isApplication = ({ marker }: Segment) => marker >> 4 === 0xe;

/** Up to and including the header of the first scan. */
function readSegments(file: ByteSource): Segment[] {
  const segments: Segment[] = [];
  for (let at = 2, stray = 0; segments.at(-1)?.marker !== MARKER.scan;) {
    const start = file.read(at, 4);
    if (start[0] === 0xff && start[1] !== 0xff && start[1] !== 0) {
      const length = Math.max(0, start.readUInt16BE(2) - 2);
      segments.push({ marker: start[1]!, offset: at + 4, length });
      at += 4 + length;
    } else {
      if (++stray > MAX_STRAY_BYTES) throw new Error('it holds no image');
      at++;
    }
  }
  return segments;
}

function contents(file: ByteSource, segments: Segment[], marker: number, prefix: Buffer): Buffer[] {
  return segments
    .filter((segment) => segment.marker === marker)
    .map(({ offset, length }) => file.read(offset, length))
    .filter((bytes) => startsWith(bytes, prefix))
    .map((bytes) => bytes.subarray(prefix.length));
}

/**
 * The file with only what decoding needs. libjpeg warns alike of damaged pixels and of harmless quirks in
 * cameras' headers; with the quirks gone, every warning means damage.
 */
function essentials(file: ByteSource, segments: Segment[], { unconverted = false } = {}): Buffer {
  const scan = segments.at(-1)!;
  const namesColours = ({ marker }: Segment) => marker === MARKER.jfif || marker === MARKER.adobe;
  const tables = segments
    .slice(0, -1)
    .filter((segment) => !isApplication(segment) || (namesColours(segment) && !unconverted))
    .map(({ offset, length }) => file.read(offset - 4, length + 4));
  const head = Buffer.concat([file.read(0, 2), ...(unconverted ? [NO_CONVERSION] : []), ...tables]);
  const bytes = Buffer.allocUnsafe(head.length + file.size - (scan.offset - 4));
  head.copy(bytes);
  file.readInto(bytes.subarray(head.length), scan.offset - 4);
  // Some phones leave a sequential scan's range of coefficients at zero.
  if (segments.find(isFrame)!.marker <= 0xc1) bytes.set([0, 63, 0], head.length + 4 + scan.length - 3);
  return bytes;
}

/** Nearly every colour JPEG stores brightness and two colour differences; a few store RGB. */
function startsWithLuma(file: ByteSource, segments: Segment[]): boolean {
  const [adobe] = contents(file, segments, MARKER.adobe, Buffer.from('Adobe'));
  return adobe ? adobe[6] === 1 : file.read(segments.find(isFrame)!.offset + 6, 1).toString() !== 'R';
}

/** Whether one of the images behind the main one is a gain map, as Adobe, Apple or ISO 21496 mark it. */
function namesGainMap(file: ByteSource): boolean {
  const bytes = file.read(0, file.size);
  return ['hdr-gain-map', 'HDRGainMap', 'urn:iso:std:iso:ts:21496'].some((mark) => bytes.includes(mark));
}

export const jpeg: Format = {
  name: 'jpeg',
  title: 'JPEG',
  extensions: ['jpg', 'jpeg', 'jpe', 'jfif'],
  cost: { copies: 1.5 },
  copiedAs: 'jpeg',
  matches: (start) => start.toString('hex').startsWith('ffd8ff'),
  xmp: (file) => contents(file, readSegments(file), MARKER.exif, PREFIX.xmp)[0],

  header(file) {
    const segments = readSegments(file);
    const segment = segments.find(isFrame);
    if (!segment) throw new Error('it holds no image');
    const frame = file.read(segment.offset, segment.length);
    const channels = frame[5];
    if (frame[0] !== 8) throw unsupported(`${frame[0]}-bit JPEG is`, 'convert it to TIFF');
    if (segment.marker % 8 > 2) throw unsupported('lossless or hierarchical JPEG is', 'convert it to TIFF');
    if (channels !== 1 && channels !== 3 && channels !== 4)
      throw unsupported(`JPEG of ${channels} channels is`, 'convert it to TIFF');
    return {
      width: frame.readUInt16BE(3),
      height: frame.readUInt16BE(1),
      orientation: exifOrientation(contents(file, segments, MARKER.exif, EXIF_PREFIX)[0]),
      depth: 'uint8',
      channels,
      cmyk: channels === 4,
      storage: channels === 3 && frame[7] !== frame[10] ? 'lossy-subsampled' : 'lossy',
    };
  },

  metadata(file) {
    const segments = readSegments(file);
    const find = (marker: number, prefix: Buffer) => contents(file, segments, marker, prefix);
    const profileParts = find(MARKER.icc, PREFIX.icc).sort((a, b) => a[0]! - b[0]!);
    const [jfif] = find(MARKER.jfif, PREFIX.jfif);
    const perInch = jfif && jfif.length >= 7 && [0, 1, 2.54][jfif[2]!];
    const resources = find(MARKER.iptc, PREFIX.iptc);
    const hasGainMap = find(MARKER.icc, PREFIX.moreImages).length > 0 && namesGainMap(file);
    return {
      icc: profileParts.length ? Buffer.concat(profileParts.map((part) => part.subarray(2))) : undefined,
      exif: find(MARKER.exif, EXIF_PREFIX)[0],
      xmp: find(MARKER.exif, PREFIX.xmp)[0],
      extendedXmp: find(MARKER.exif, PREFIX.extendedXmp),
      iptc: resources.length ? Buffer.concat(resources) : undefined,
      leftBehind: hasGainMap ? [GAIN_MAP] : [],
      density: perInch ? [jfif.readUInt16BE(3) * perInch, jfif.readUInt16BE(5) * perInch] : undefined,
    };
  },

  decode: (file, header) => decodeWithSharp(essentials(file, readSegments(file)), header),

  async decodeThumbnail(file, side) {
    const image = openWithSharp(file.read(0, file.size)).resize(side).grayscale().raw();
    const { data, info } = await image.toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, channels: 1, samples: data };
  },

  async decodeLuma(file, header, withColour) {
    const segments = readSegments(file);
    if (header.channels !== 3 || !startsWithLuma(file, segments)) return jpeg.decode(file, header);
    const bytes = essentials(file, segments, { unconverted: true });
    if (withColour) return { ...(await decodeWithSharp(bytes, header)), isYCbCr: true };
    return decodeWithSharp(bytes, header, { channel: 0 });
  },
};
