import { bufferSource } from '../byte-source.js';
import { type Directory, fieldOf, inOrder, integers, numberOf, pickTags } from '../tiff/directory.js';
import { encodeDirectory, encodeSignature, PLAIN_LAYOUT } from '../tiff/encode-directory.js';
import { DESCRIPTIVE_TAGS, TAG, TYPE } from '../tiff/tags.js';
import { TiffReader } from '../tiff/tiff-reader.js';
import type { Picture } from './picture.js';

/** These hold offsets into their own file, and so cannot move to another. */
const IMMOVABLE: number[] = [TAG.makerNote, TAG.interoperability];

export function tagsOfExif(exif: Buffer): Directory {
  try {
    const reader = new TiffReader(bufferSource(exif));
    return pickTags(reader.withExif(reader.first), DESCRIPTIVE_TAGS);
  } catch {
    return new Map();
  }
}

/** The source's descriptive tags, made true of the picture. */
export function carriedTags({
  metadata,
  width,
  height,
}: Pick<Picture, 'metadata' | 'width' | 'height'>): Directory {
  const tags: Directory = metadata.exif ? tagsOfExif(metadata.exif) : new Map(metadata.tags);
  const exif = tags.get(TAG.exif);
  if (exif instanceof Map) {
    const moved = new Map([...exif].filter(([tag]) => !IMMOVABLE.includes(tag)));
    moved.set(TAG.exifWidth, integers(TYPE.long, width)).set(TAG.exifHeight, integers(TYPE.long, height));
    tags.set(TAG.exif, moved);
  }
  return tags;
}

/** Changes values where they lie, because a maker's notes break if anything moves. */
function patchExif(original: Buffer, { width, height }: Picture): Buffer {
  const exif = Buffer.from(original);
  try {
    const reader = new TiffReader(bufferSource(exif));
    const patch = (directory: Directory, tag: number, value: number) => {
      const field = fieldOf(directory, tag);
      if (field?.type !== TYPE.short && field?.type !== TYPE.long) return;
      inOrder(integers(field.type, value), reader).copy(exif, field.position);
    };
    const main = reader.withExif(reader.first);
    patch(main, TAG.orientation, 1);
    patch(main, TAG.width, width);
    patch(main, TAG.height, height);
    const details = main.get(TAG.exif);
    if (details instanceof Map) {
      patch(details, TAG.exifWidth, width);
      patch(details, TAG.exifHeight, height);
    }
    // The thumbnail shows the picture before it was turned, moved and cropped.
    const thumbnail = reader.next(reader.first);
    const link = reader.linkPosition(reader.first);
    exif.fill(0, link, link + 4);
    if (thumbnail) {
      const fields = reader.directory(thumbnail);
      const start = numberOf(fields, TAG.thumbnailOffset);
      exif.fill(0, start, start && start + numberOf(fields, TAG.thumbnailLength));
    }
  } catch {
    // What cannot be read is passed on as it is.
  }
  return exif;
}

/** An EXIF block of at most `limit` bytes for the upright picture, if its source had such data. */
export function carriedExif(picture: Picture, limit = Infinity): Buffer | undefined {
  const { exif } = picture.metadata;
  if (exif && exif.length <= limit) return patchExif(exif, picture);
  const tags = carriedTags(picture);
  tags.delete(TAG.iptc);
  tags.delete(TAG.secondDescription);
  if (tags.size === 0) return undefined;
  tags.set(TAG.orientation, integers(TYPE.short, 1));
  const encode = () =>
    Buffer.concat([encodeSignature(8, PLAIN_LAYOUT), encodeDirectory(tags, 8, PLAIN_LAYOUT).bytes]);
  // Microscopes write very long descriptions, which must not cost the exposure tags their place.
  if (encode().length > limit) tags.delete(TAG.description);
  return [encode()].find((block) => block.length <= limit);
}
