import type { GainMap } from '../../images/encoders/gain-map.js';
import { FULL_SCALE } from '../../images/samples.js';
import type { Raster } from '../../images/types.js';
import { MOST_GAIN_STOPS } from '../../merge/look/gain-map.js';
import { whole } from '../../pixels/geometry/rectangle.js';
import { readSamples, type Sheet } from '../../pixels/sheet.js';

/** Readers refuse a map without any range, so it spans at least this share of the most. */
const LEAST_RANGE = 0.02;

/** Spreads the rendered gains over a byte, up to the greatest of them. */
export function readGainMap(sheet: Sheet): GainMap {
  const gains = readSamples(sheet, whole(sheet));
  let greatest = LEAST_RANGE * FULL_SCALE[sheet.depth];
  for (let at = 0; at < gains.length; at++) greatest = Math.max(greatest, gains[at]!);
  const render = ({ samples }: Raster) => {
    for (let at = 0; at < gains.length; at++) samples[at] = (255 * gains[at]!) / greatest + 0.5;
  };
  return {
    picture: { ...sheet, depth: 'uint8', storage: 'lossy', metadata: {}, render },
    stops: (MOST_GAIN_STOPS * greatest) / FULL_SCALE[sheet.depth],
  };
}
