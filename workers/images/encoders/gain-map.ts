// An Ultra HDR file is an ordinary JPEG with a second, gray one behind it, which tells how much brighter each pixel is
// on an HDR screen. Both describe that in Adobe's XMP and after ISO 21496-1, and an MPF index (CIPA DC-007) joins them.
import { MARKER, PREFIX } from '../formats/jpeg.js';
import { markIn, withDescription, withMark } from '../mark.js';
import type { Raster } from '../types.js';
import { encodeJpeg, segment, SEGMENT_ROOM } from './jpeg.js';
import type { Picture } from './picture.js';

export interface GainMap {
  /** Its gray bytes go evenly from no gain to `stops`. */
  picture: Picture;
  stops: number;
}

const GAIN_NAMESPACE = 'xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0"';
const CONTAINER = 'http://ns.google.com/photos/1.0/container/';
const ISO_PREFIX = Buffer.from('urn:iso:std:iso:ts:21496:-1\0');
/** The oldest version that can read it and the one that wrote it are both 0. */
const ISO_VERSIONS = Buffer.alloc(4);
/** This flag says that the gain applies in the picture's own primaries. */
const IN_BASE_COLOURS = 0x40;
/** ISO's numbers are fractions, and ours have this denominator. */
const MILLION = 1e6;
const PRIMARY_IMAGE = 0x030000;
/** A map's errors show only in highlights, so a higher quality would only make the file larger. */
const MOST_MAP_QUALITY = 85;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value, 4 * index));
  return bytes;
}

const lengthOf = (parts: Buffer[]) => parts.reduce((sum, { length }) => sum + length, 0);

async function encodeMap({ picture, stops }: GainMap, quality: number): Promise<Buffer[]> {
  const most = stops.toFixed(6);
  const xmp = withDescription(
    undefined,
    `${GAIN_NAMESPACE} hdrgm:GainMapMin="0" hdrgm:GainMapMax="${most}" hdrgm:Gamma="1"` +
      ` hdrgm:OffsetSDR="0" hdrgm:OffsetHDR="0" hdrgm:HDRCapacityMin="0" hdrgm:HDRCapacityMax="${most}"` +
      ' hdrgm:BaseRenditionIsHDR="False"',
  );
  // These are the headroom of each rendition, the least and the greatest gain, the gamma, and the two offsets.
  const fractions = [0, stops, 0, stops, 1, 0, 0].flatMap((value) => [Math.round(value * MILLION), MILLION]);
  const iso = Buffer.concat([ISO_VERSIONS, Buffer.from([IN_BASE_COLOURS]), words(...fractions)]);
  const parts = await encodeJpeg({ ...picture, metadata: { xmp } }, Math.min(quality, MOST_MAP_QUALITY));
  return parts.toSpliced(-1, 0, ...segment(MARKER.icc, ISO_PREFIX, iso));
}

function withDirectory(xmp: Buffer | undefined, mapBytes: number): Buffer {
  const item = (properties: string) =>
    `<rdf:li rdf:parseType="Resource"><Container:Item Item:Mime="image/jpeg" ${properties}/></rdf:li>`;
  const items = item('Item:Semantic="Primary"') + item(`Item:Semantic="GainMap" Item:Length="${mapBytes}"`);
  return withDescription(
    xmp,
    `${GAIN_NAMESPACE} xmlns:Container="${CONTAINER}" xmlns:Item="${CONTAINER}item/"`,
    `<Container:Directory><rdf:Seq>${items}</rdf:Seq></Container:Directory>`,
  );
}

/** The index is a TIFF directory of its version, a count and the images. It has so many bytes `before` and `after` it. */
function indexSegment(before: number, after: number, mapBytes: number): Buffer[] {
  const head = Buffer.concat([
    Buffer.from('MM\0*\0\0\0\x08\0\x03', 'latin1'),
    words(0xb000_0007, 4, 0x3031_3030, 0xb001_0004, 1, 2, 0xb002_0007, 32, 50, 0),
  ]);
  const indexOf = (length: number, offset: number) =>
    segment(
      MARKER.icc,
      PREFIX.moreImages,
      Buffer.concat([head, words(PRIMARY_IMAGE, length, 0, 0, 0, mapBytes, offset, 0)]),
    );
  const blank = indexOf(0, 0);
  // An offset counts from the directory's signature.
  return indexOf(before + lengthOf(blank) + after, blank.at(-1)!.length + after);
}

/** Some readers of gain maps, such as libvips, refuse the whole file if its picture is gray. */
function inColour(picture: Picture): Picture {
  if (picture.channels !== 1) return picture;
  const render = ({ samples, ...size }: Raster) => {
    const gray = samples.subarray(0, size.width * size.height);
    picture.render({ ...size, channels: 1, samples: gray });
    for (let at = samples.length - 1; at >= 0; at--) samples[at] = gray[Math.floor(at / 3)]!;
  };
  return { ...picture, channels: 3, render };
}

/** All XMP but our mark gives way if it leaves no room to announce the map. */
export async function encodeWithGainMap(
  picture: Picture,
  gainMap: GainMap,
  quality: number,
  lose: (what: string) => void,
): Promise<Buffer[]> {
  const map = await encodeMap(gainMap, quality);
  let metadata = { ...picture.metadata, xmp: withDirectory(picture.metadata.xmp, lengthOf(map)) };
  if (metadata.xmp.length > SEGMENT_ROOM.xmp) {
    lose('XMP that is too long for JPEG');
    const mark = markIn(metadata.xmp);
    metadata = {
      ...metadata,
      xmp: withDirectory(mark && withMark(undefined, mark), lengthOf(map)),
      extendedXmp: undefined,
    };
  }
  const head = await encodeJpeg(inColour({ ...picture, metadata }), quality);
  const image = head.pop()!;
  head.push(...segment(MARKER.icc, ISO_PREFIX, ISO_VERSIONS));
  return [...head, ...indexSegment(lengthOf(head), image.length, lengthOf(map)), image, ...map];
}
