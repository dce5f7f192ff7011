import { D50 } from '../colour/gamut.js';
import { bytesOf } from '../byte-source.js';
import {
  type Directory,
  fieldOf,
  integers,
  pickTags,
  type TagValue,
  text,
  textOf,
} from '../tiff/directory.js';
import { DNG_TAG } from '../tiff/dng-tags.js';
import { PHOTOMETRIC, TAG, TYPE } from '../tiff/tags.js';
import { carriedDngTags } from './carry-dng-tags.js';
import { carriedTags } from './carry-metadata.js';
import type { DngPicture } from './dng-picture.js';

/** This is EXIF's number for the light source. */
const D65 = 21;
const DENOMINATOR = 1e6;
const EXPOSURE_TAGS: number[] = [TAG.exposureTime, TAG.fNumber, TAG.iso, TAG.focalLength];

function fractions(type: number, values: number[]): TagValue {
  const terms = values.flatMap((value) => [Math.round(value * DENOMINATOR), DENOMINATOR]);
  return { type, bytes: bytesOf(Int32Array.from(terms)) };
}

/** DNG scales a colour matrix so that the white of D50 just fills the most sensitive channel. */
function colourMatrix(rows: number[][]): TagValue {
  const whites = rows.map((row) => row.reduce((sum, value, column) => sum + value * D50[column]!, 0));
  const values = rows.flat().map((value) => value / Math.max(...whites));
  return fractions(TYPE.signedRational, values);
}

/** Developers find their profiles by this name. Many models already begin with their maker. */
function uniqueCameraModel(tags: Directory): TagValue {
  const [make = '', model = ''] = [TAG.make, TAG.model].map((tag) => textOf(tags, tag)?.trim());
  const maker = make.split(' ')[0]!;
  const name = model.toLowerCase().startsWith(maker.toLowerCase()) ? model : `${maker} ${model}`;
  return text(name.trim() || 'Unknown camera', 'latin1');
}

/** Some cameras write 0/0, which counts as no stops. */
function baselineExposureOf(fields: Directory): number {
  const bytes = fieldOf(fields, DNG_TAG.baselineExposure)?.bytes;
  const stops = bytes?.length === 8 ? bytes.readInt32LE(0) / bytes.readInt32LE(4) : 0;
  return Number.isFinite(stops) ? stops : 0;
}

function withoutBlanks(tags: Directory): Directory {
  const isBlank = (tag: number) => fieldOf(tags, tag)?.type === TYPE.ascii && !textOf(tags, tag)?.trim();
  return new Map([...tags].filter(([tag]) => !isBlank(tag)));
}

/** RAW files may hold blank dates, and the exposure outside their EXIF. DNG prefers it inside. */
export function tidyTags(picture: DngPicture): Directory {
  const tags = withoutBlanks(carriedTags(picture));
  const nested = tags.get(TAG.exif);
  const exif = new Map([
    ...pickTags(tags, EXPOSURE_TAGS),
    ...(nested instanceof Map ? withoutBlanks(nested) : []),
  ]);
  for (const tag of [...EXPOSURE_TAGS, TAG.exif]) tags.delete(tag);
  return exif.size > 0 ? tags.set(TAG.exif, exif) : tags;
}

/** The fields that make a TIFF page a linear DNG, whose samples are `stops` darker than the picture's. */
export function dngFields(picture: DngPicture, stops: number): Directory {
  const { channels, depth, asIntegers, reference, lose } = picture;
  const isFloat = depth === 'float32' && !asIntegers;
  const fields = carriedDngTags(reference, channels, lose);
  const perChannel = (value: number) => integers(TYPE.long, Array<number>(channels).fill(value));
  // The carried tags may be newer than 1.4, but no reader needs those to open the file.
  const minorVersion = Math.max(4, fieldOf(fields, TAG.dngVersion)?.bytes[1] ?? 0);
  fields
    .set(TAG.subfileType, integers(TYPE.long, 0))
    .set(TAG.photometric, integers(TYPE.short, PHOTOMETRIC.linearRaw))
    .set(TAG.orientation, integers(TYPE.short, 1))
    .set(TAG.dngVersion, integers(TYPE.byte, [1, minorVersion, 0, 0]))
    .set(DNG_TAG.backwardVersion, integers(TYPE.byte, [1, isFloat ? 4 : 1, 0, 0]))
    .set(DNG_TAG.blackLevel, perChannel(0))
    // These levels are the defaults, but darktable shows floats as black without them.
    .set(DNG_TAG.whiteLevel, perChannel(isFloat ? 1 : 65535))
    .set(DNG_TAG.baselineExposure, fractions(TYPE.signedRational, [baselineExposureOf(fields) + stops]));
  // Radiance is linear all the way up, even if the sensor is not.
  if (isFloat) fields.delete(DNG_TAG.linearResponseLimit);
  if (!fields.has(DNG_TAG.uniqueCameraModel))
    fields.set(DNG_TAG.uniqueCameraModel, uniqueCameraModel(carriedTags(picture)));
  if (channels === 1) return fields;
  if (!fields.has(DNG_TAG.colourMatrix1)) {
    fields.set(DNG_TAG.colourMatrix1, colourMatrix(picture.xyzToCamera));
    fields.set(DNG_TAG.calibrationIlluminant1, integers(TYPE.short, D65));
  }
  return fields.set(DNG_TAG.asShotNeutral, fractions(TYPE.rational, picture.neutral));
}
