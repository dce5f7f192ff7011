import type { ByteSource } from './byte-source.js';
import { InputError } from './errors.js';
import { numberOf, numbersOf } from './tiff/directory.js';
import { PHOTOMETRIC, TAG } from './tiff/tags.js';
import { TiffReader } from './tiff/tiff-reader.js';
import type { FrameInfo } from './types.js';

/** Matched against a file's first bytes, in hexadecimal or as text. */
const SIGNATURES: [FrameInfo['format'], 'hex' | 'latin1', RegExp][] = [
  ['jpeg', 'hex', /^ffd8ff/],
  ['png', 'hex', /^89504e470d0a1a0a/],
  ['webp', 'latin1', /^RIFF.{4}WEBP/s],
  ['raw', 'latin1', /^(II\*.{5}CR|IIR[OS]|MMOR|IIU|FUJIFILM|.{4}ftypcrx |.{6}HEAPCCDR|.MRM|.{8}IIII)/s],
  ['tiff', 'hex', /^(49492[ab]00|4d4d002[ab])/],
  ['heic', 'latin1', /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s],
];

const OTHER_FORMATS: [string, RegExp][] = [
  ['GIF', /^GIF8/],
  ['BMP', /^BM/],
  ['AVIF', /^.{4}ftypavi/s],
  ['a video', /^(.{4}ftyp|RIFF.{4}AVI)/s],
  ['JPEG 2000', /^.{4}jP {2}/s],
  ['JPEG XL', /^(.{4}JXL |\xff\n)/s],
  ['OpenEXR', /^v\/1/],
  ['a Photoshop document', /^8BPS/],
  ['PDF', /^%PDF/],
  ['FITS', /^SIMPLE {2}=/],
];

/** Sony's, Nikon's, Kodak's and Pentax's own. */
const RAW_COMPRESSIONS = [32767, 34713, 65000, 65535];
const RAW_SIGNS: number[] = [TAG.dngVersion, TAG.photometric, TAG.compression, TAG.subDirectories];

/** Most cameras' RAW files are TIFF files, whose first image is only a preview. */
function holdsSensorData(file: ByteSource): boolean {
  const reader = new TiffReader(file);
  const read = (offset: number) => reader.directory(offset, (tag) => RAW_SIGNS.includes(tag));
  const first = read(reader.first);
  const nested = numbersOf(first, TAG.subDirectories).filter((offset) => offset < file.size);
  return [first, ...nested.slice(0, 8).map(read)].some(
    (directory) =>
      directory.has(TAG.dngVersion) ||
      RAW_COMPRESSIONS.includes(numberOf(directory, TAG.compression)) ||
      numberOf(directory, TAG.photometric) === PHOTOMETRIC.colourFilterArray ||
      numberOf(directory, TAG.photometric) === PHOTOMETRIC.linearRaw,
  );
}

/** The format by the file's content. Throws the reason if it is none that can be read. */
export function sniffFormat(file: ByteSource): FrameInfo['format'] {
  if (file.size === 0) throw new InputError('the file is empty');
  const start = file.read(0, Math.min(file.size, 16));
  const format = SIGNATURES.find(([, encoding, pattern]) => pattern.test(start.toString(encoding)))?.[0];
  if (format) return format === 'tiff' && holdsSensorData(file) ? 'raw' : format;
  const other = OTHER_FORMATS.find(([, pattern]) => pattern.test(start.toString('latin1')))?.[0];
  throw new InputError(
    other
      ? `it is ${other}, which is not supported; convert it to TIFF, PNG or JPEG`
      : 'it is not a JPEG, PNG, TIFF, WebP, HEIC or camera RAW image',
  );
}
