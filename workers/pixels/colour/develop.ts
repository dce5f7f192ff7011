// Makes an ordinary picture of one RAW or HDR frame.
import type { WhiteBalance } from '../../../messages/export.js';
import { GAMUTS } from '../../images/colour/gamut.js';
import type { Triple } from '../../images/colour/matrix.js';
import { depthOf } from '../../images/samples.js';
import type { Raster } from '../../images/types.js';
import type { FrameFacts } from '../frame-facts.js';
import { withScratch } from '../planes/heap.js';
import { heapRaster, planesOf, samplesOf } from '../planes/transfer.js';
import { type Conversion, conversionBetween, convertPlanes } from './convert.js';
import { displayEncoding, linearEncoding, ownEncoding } from './encodings.js';
import { type Levels, measureLevels, saturationOf } from './levels.js';
import { illuminantOf } from './white-balance.js';

export interface Development {
  /** A balance by name is the frame's own, and an XYZ is the light that comes out white. */
  balance: WhiteBalance | Triple;
  /** The picture gets a display curve. Otherwise RAW becomes linear sRGB, and HDR stays as it is. */
  isFinished: boolean;
}

/** The facts' profile and tones are those of the raster, also once it is developed. */
export interface ReadFrame {
  facts: FrameFacts;
  raster: Raster;
  isDeveloped?: boolean;
}

/** So many pixels stay in the processor's cache through a conversion's steps. */
const RUN_PIXELS = 2 ** 15;

function convertRaster({ samples, channels }: Raster, conversion: Conversion): void {
  const depth = depthOf(samples);
  for (let start = 0; start < samples.length; start += RUN_PIXELS * channels) {
    const run = samples.subarray(start, start + RUN_PIXELS * channels);
    const form = { width: run.length / channels, height: 1, channels, depth };
    withScratch(() => {
      const raster = heapRaster(form);
      raster.samples.set(run);
      const planes = planesOf(form, () => raster);
      convertPlanes(planes.slice(0, channels < 3 ? 1 : 3), conversion, depth === 'float32');
      run.set(samplesOf(planes, depth));
    });
  }
}

/** Works in place. A frame by itself shows where its sensor is full only if some of it is, and only then does it matter. */
export function develop(
  { facts, raster }: ReadFrame,
  { balance, isFinished }: Development,
  levels?: Levels,
): ReadFrame {
  const { sensor } = facts.header;
  if (!sensor && !isFinished) return { facts, raster };
  const illuminant = sensor && (Array.isArray(balance) ? balance : illuminantOf(balance, sensor));
  const saturation = sensor && saturationOf([{ ...facts, levels: levels ?? measureLevels(raster, sensor) }]);
  const own = ownEncoding(facts, { illuminant, saturation });
  // The curve goes by the declared white, so that it is the same for frames with and without full parts.
  const { white } = ownEncoding(facts, { illuminant });
  const wanted = isFinished ? displayEncoding(GAMUTS.srgb, white, sensor) : linearEncoding(GAMUTS.srgb);
  convertRaster(raster, conversionBetween(own, wanted)!);
  const profile = raster.channels < 3 ? undefined : wanted.profile;
  return {
    facts: { ...facts, profile, tones: isFinished ? 'display' : 'linear' },
    raster,
    isDeveloped: true,
  };
}
