import { tagsOfExif } from './encoders/carry-metadata.js';
import type { Metadata } from './formats/format.js';
import { numberOf } from './tiff/directory.js';
import { TAG } from './tiff/tags.js';

const EXIF_TAG = { seconds: 33434, fNumber: 33437, sensitivity: 34855 };

/** How much light the camera let in and amplified, in stops. A manual lens tells no aperture, and is taken to keep it. */
export function exposureStops({ exif, tags }: Metadata): number | undefined {
  const details = (exif ? tagsOfExif(exif) : tags)?.get(TAG.exif);
  if (!(details instanceof Map)) return undefined;
  const { seconds, fNumber, sensitivity } = EXIF_TAG;
  const stops = Math.log2(
    (numberOf(details, seconds) * (numberOf(details, sensitivity) || 100)) /
      (numberOf(details, fNumber) || 1) ** 2,
  );
  return Number.isFinite(stops) ? stops : undefined;
}
