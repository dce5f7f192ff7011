import { tiff } from '../formats/tiff.js';
import type { ByteSource } from '../byte-source.js';
import { type Directory, fieldOf, numbersOf, pickTags } from '../tiff/directory.js';
import { CAMERA_TAGS, COLOUR_TAGS, DNG_TAG, ILLUMINANT_DATA_TAGS, UNCARRIED_TAGS } from '../tiff/dng-tags.js';
import { TAG } from '../tiff/tags.js';
import { TiffReader } from '../tiff/tiff-reader.js';

const WANTED = [
  TAG.dngVersion,
  TAG.subDirectories,
  ...CAMERA_TAGS,
  ...COLOUR_TAGS,
  ...UNCARRIED_TAGS.flatMap(({ tags }) => tags),
];

/** A DNG's version and those of its tags that hold for its demosaiced, upright pixels. Other RAW files give none. */
export function carriedDngTags(file: ByteSource, channels: number, lose: (what: string) => void): Directory {
  if (!tiff.matches(file.read(0, 4), file)) return new Map();
  const reader = new TiffReader(file);
  const read = (offset: number) => reader.directory(offset, (tag) => WANTED.includes(tag));
  const first = read(reader.first);
  if (!first.has(TAG.dngVersion)) return new Map();

  // Corrections lie beside the sensor data, which is usually nested. Some cameras write lists of no opcodes.
  const nested = numbersOf(first, TAG.subDirectories).filter((offset) => offset < file.size);
  const directories = [first, ...nested.slice(0, 8).map(read)];
  const isUsed = (tag: number) => directories.some((fields) => fieldOf(fields, tag)?.bytes.some(Boolean));
  for (const { tags, what } of UNCARRIED_TAGS) if (tags.some(isUsed)) lose(what);

  for (const tag of reader.bigEndian ? ILLUMINANT_DATA_TAGS : []) {
    const bytes = fieldOf(first, tag)?.bytes;
    if (!bytes || bytes.length % 4 !== 2) continue;
    bytes.subarray(0, 2).swap16();
    bytes.subarray(2).swap32();
  }
  // The matrices of a sensor with four colours do not fit a picture with three.
  const coloursFit = numbersOf(first, DNG_TAG.colourMatrix1).length === 3 * channels;
  return pickTags(first, [TAG.dngVersion, ...CAMERA_TAGS, ...(coloursFit ? COLOUR_TAGS : [])]);
}
