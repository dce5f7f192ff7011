import type { ByteSource } from '../byte-source.js';
import type { Metadata } from '../formats/format.js';
import { asResources } from '../iptc.js';
import { type Directory, fieldOf, inOrder, pickTags } from './directory.js';
import { readPage } from './pages.js';
import { DESCRIPTIVE_TAGS, PIXEL_TAGS, TAG, TYPE } from './tags.js';

/** Bookkeeping of the old file's own storage, such as its extreme values and its page numbers. */
const SPENT_TAGS = [
  254, 255, 263, 264, 265, 280, 281, 288, 289, 297, 326, 327, 328, 340, 341, 531, 32995, 32996, 32998,
];
const READ_ELSEWHERE = [...PIXEL_TAGS, ...SPENT_TAGS, TAG.imageJLengths, TAG.imageJExtras];
const OWN_PARTS: number[] = [...DESCRIPTIVE_TAGS, TAG.secondDescription, TAG.icc, TAG.xmp, TAG.iptc];
/** Text, shorts, fractions and floats. Any other type may hold offsets into the old file. */
const MOVABLE_TYPES: number[] = [TYPE.ascii, TYPE.short, TYPE.rational, 8, 10, 11, 12];
const NAMES: Record<number, string> = {
  [TAG.subDirectories]: 'reduced resolutions',
  [TAG.photoshop]: "Photoshop's settings and paths",
  37724: "Photoshop's layers",
};

export function readMetadata(file: ByteSource, page?: number): Metadata {
  const { directory, bigEndian } = readPage(file, page, (tag) => !READ_ELSEWHERE.includes(tag));
  const otherTags: Directory = new Map();
  const leftBehind = [];
  for (const [tag, field] of directory) {
    if (OWN_PARTS.includes(tag) || field instanceof Map) continue;
    if (MOVABLE_TYPES.includes(field.type) && tag !== TAG.metaMorphPlanes) otherTags.set(tag, field);
    else leftBehind.push(NAMES[tag] ?? `the private TIFF tag ${tag}`);
  }
  // It is bytes, whatever type it claims.
  const iptc = fieldOf(directory, TAG.iptc);
  return {
    tags: pickTags(directory, [...DESCRIPTIVE_TAGS, TAG.secondDescription]),
    otherTags,
    icc: fieldOf(directory, TAG.icc)?.bytes,
    xmp: fieldOf(directory, TAG.xmp)?.bytes,
    iptc: iptc && asResources(inOrder(iptc, { bigEndian, big: false })),
    leftBehind,
  };
}
