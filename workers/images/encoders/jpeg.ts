import { EXIF_PREFIX } from '../formats/exif-orientation.js';
import { MARKER, PREFIX } from '../formats/jpeg.js';
import { carriedExif } from './carry-metadata.js';
import { pixelsForSharp } from './encode-with-sharp.js';
import type { Picture } from './picture.js';

const SEGMENT_BYTES = 65533;

export const SEGMENT_ROOM = {
  exif: SEGMENT_BYTES - EXIF_PREFIX.length,
  xmp: SEGMENT_BYTES - PREFIX.xmp.length,
};

/** Nothing, if there is no content or it does not fit. */
export function segment(marker: number, prefix: Buffer, content?: Buffer): Buffer[] {
  if (!content || prefix.length + content.length > SEGMENT_BYTES) return [];
  const length = 2 + prefix.length + content.length;
  return [Buffer.from([0xff, marker, length >> 8, length & 0xff]), prefix, content];
}

function jfifSegment({ metadata: { density }, cmyk }: Picture): Buffer[] {
  if (!density || cmyk) return [];
  const [across, down] = density.map((value) => Math.min(Math.round(value), 0xffff)) as [number, number];
  return segment(
    MARKER.jfif,
    PREFIX.jfif,
    Buffer.from([1, 2, 1, across >> 8, across, down >> 8, down, 0, 0]),
  );
}

function inParts(room: number, bytes: Buffer = Buffer.alloc(0)): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / room) }, (_, index) =>
    bytes.subarray(index * room, (index + 1) * room),
  );
}

function profileSegments(icc?: Buffer): Buffer[] {
  return inParts(SEGMENT_BYTES - PREFIX.icc.length - 2, icc).flatMap((part, index, { length }) =>
    segment(MARKER.icc, Buffer.concat([PREFIX.icc, Buffer.from([index + 1, length])]), part),
  );
}

/** The last part is the image, and those before it are its start and its metadata. */
export async function encodeJpeg(picture: Picture, quality: number): Promise<Buffer[]> {
  const { metadata, storage } = picture;
  const chromaSubsampling = storage === 'lossy-subsampled' ? '4:2:0' : '4:4:4';
  // Optimised Huffman tables would save a few percent, for five times the time and the frame's memory again.
  const bytes = await pixelsForSharp(picture)
    .jpeg({ quality, chromaSubsampling, optimiseCoding: false })
    .toBuffer();
  const hasJfif = bytes[3] === MARKER.jfif;
  return [
    bytes.subarray(0, 2),
    ...jfifSegment(picture),
    ...segment(MARKER.exif, EXIF_PREFIX, carriedExif(picture, SEGMENT_ROOM.exif)),
    ...segment(MARKER.exif, PREFIX.xmp, metadata.xmp),
    ...(metadata.extendedXmp ?? []).flatMap((part) => segment(MARKER.exif, PREFIX.extendedXmp, part)),
    ...profileSegments(metadata.icc),
    ...inParts(SEGMENT_BYTES - PREFIX.iptc.length, metadata.iptc).flatMap((part) =>
      segment(MARKER.iptc, PREFIX.iptc, part),
    ),
    bytes.subarray(hasJfif ? 4 + bytes.readUInt16BE(4) : 2),
  ];
}
