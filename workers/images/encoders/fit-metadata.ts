// A copy keeps all that is still true of it, corrects what the export changed, and says what it drops.
import { describesStack } from '../axes/describe-copy.js';
import type { Metadata } from '../formats/format.js';
import { recordIn } from '../iptc.js';
import { canHoldMark, type Mark, withMark, withoutMark } from '../mark.js';
import { textOf } from '../tiff/directory.js';
import { TAG } from '../tiff/tags.js';
import type { OutputFormat } from '../types.js';
import { tagsOfExif } from './carry-metadata.js';
import { fitXmp, withoutPadding } from './fit-xmp.js';
import { SEGMENT_ROOM } from './jpeg.js';

/** They say where the image's corner lies. */
const POSITION_TAGS = [TAG.xPosition, TAG.yPosition, TAG.geoTiePoints, TAG.geoTransformation];

interface Target {
  format: OutputFormat;
  width: number;
  height: number;
  /** The frame has the corner, and the scale and direction, that it had. */
  isInPlace: boolean;
  /** The profile still says what the values mean. */
  keepsProfile: boolean;
  /** The file gets this mark, or none: the original's own is never passed on. */
  mark?: Mark;
  lose(what: string): void;
}

function hasMakerNote({ exif, tags }: Metadata): boolean {
  const details = (exif ? tagsOfExif(exif) : tags)?.get(TAG.exif);
  return details instanceof Map && details.has(TAG.makerNote);
}

function fitTags(
  metadata: Metadata,
  { format, isInPlace, lose }: Target,
): Pick<Metadata, 'tags' | 'otherTags'> {
  const [tags, otherTags] = [new Map(metadata.tags), new Map(metadata.otherTags)];
  if (format === 'tiff') {
    for (const tag of isInPlace ? [] : POSITION_TAGS)
      if (otherTags.delete(tag)) lose('the tags that give its position');
    return { tags, otherTags };
  }
  if (otherTags.size > 0) lose('tags that only TIFF can hold');
  for (const tag of [TAG.description, TAG.secondDescription]) {
    if (describesStack(textOf(tags, tag) ?? '')) tags.delete(tag);
  }
  return { tags };
}

export function fitMetadata(metadata: Metadata, target: Target): Metadata {
  const { format, mark, lose } = target;
  const fitted = { ...metadata, ...fitTags(metadata, target) };
  const drop = (part: keyof Metadata, what: string) => {
    lose(what);
    fitted[part] = undefined;
  };
  metadata.leftBehind?.forEach((what) => lose(what));
  if (metadata.icc && !target.keepsProfile) fitted.icc = undefined;
  if (hasMakerNote(metadata) && (format === 'tiff' || !metadata.exif)) lose("the camera maker's notes");
  if (format === 'webp' && metadata.iptc && recordIn(metadata.iptc))
    drop('iptc', 'IPTC, which WebP cannot hold');
  for (const type of format === 'png' ? [] : (metadata.pngChunks ?? []).map((chunk) => chunk.type)) {
    if (type.endsWith('Xt')) lose("PNG's texts");
    else if (type === 'cICP') lose("PNG's note of its colour space");
  }
  // Phones put depth maps and unprocessed copies there, which have not been aligned.
  const extension = Buffer.concat(metadata.extendedXmp ?? []);
  if (
    extension.length > 0 &&
    (format !== 'jpeg' || /G(Depth|Image):|Container:/.test(extension.toString('latin1')))
  ) {
    drop('extendedXmp', 'the extended part of the XMP');
  }
  if (mark && fitted.xmp?.length && !canHoldMark(fitted.xmp)) drop('xmp', 'XMP that cannot be read');
  fitted.xmp &&= fitXmp(withoutMark(fitted.xmp), {
    ...target,
    isExtended: Boolean(fitted.extendedXmp?.length),
  });
  if (mark) fitted.xmp = withMark(fitted.xmp, mark);
  if (format !== 'jpeg') return fitted;
  if (fitted.xmp && fitted.xmp.length > SEGMENT_ROOM.xmp) fitted.xmp = withoutPadding(fitted.xmp);
  if (fitted.xmp && fitted.xmp.length > SEGMENT_ROOM.xmp) {
    lose('XMP that is too long for JPEG');
    fitted.xmp = mark && withMark(undefined, mark);
    // Only the main part says where the extended part is.
    fitted.extendedXmp = undefined;
  }
  const description = textOf(fitted.tags!, TAG.description) ?? '';
  if (Math.max(metadata.exif?.length ?? 0, description.length) > SEGMENT_ROOM.exif)
    lose('EXIF that is too long for JPEG');
  return fitted;
}
