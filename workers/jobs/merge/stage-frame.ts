// Decodes a frame once, and puts it where every tile can read its part.
import { UNMOVED } from '../../../messages/alignment.js';
import type { FrameSource } from '../../../messages/frames.js';
import { pickBands } from '../../images/bands.js';
import { bytesOf } from '../../images/byte-source.js';
import { cmykToRgb } from '../../images/cmyk-to-rgb.js';
import { InputError } from '../../images/errors.js';
import { type OpenFrame, openFrame } from '../../pixels/open-frame.js';
import { toneCurveOf } from '../../images/colour/profile.js';
import { depthOf, FULL_SCALE } from '../../images/samples.js';
import type { Raster } from '../../images/types.js';
import { makeOverview } from '../../merge/overview.js';
import { withScratch } from '../../pixels/planes/heap.js';
import { decodeSrgb, encodeSrgb } from '../../images/colour/curves.js';
import { currentToken } from '../../threads/token.js';
import { writerOf } from '../../pixels/cache/shelf.js';
import { readAligned } from '../../pixels/resample/read-aligned.js';
import { keepPlanes, newSheet, type Sheet, type Shelf } from '../../pixels/planes/sheet.js';
import { toGray } from '../../pixels/colour/to-gray.js';

export interface Staging {
  /** Of the overview. */
  halvings: number;
  /** `stored`: gray values as the file has them, whatever colours it shows them in. `encoded`: linear light, as sRGB. */
  values: 'shown' | 'stored' | 'encoded';
  /** Nothing will look at the overview. */
  isBare?: boolean;
  /** Only brightness is wanted, which is a third to store and resample. Says how values stand for light. */
  gray?: 'linear' | 'by-profile';
}

export interface StagedFrame {
  full: Sheet;
  overview?: Sheet;
  detail?: Sheet;
  noise: number;
  peak: number;
}

/** A developer may leave a little above white. */
const MOST_OVERSHOOT = 1.5;

let encoding: Uint16Array | undefined;

function encoded({ samples, ...raster }: Raster): Raster {
  encoding ??= Uint16Array.from({ length: 65536 }, (_, light) =>
    Math.round(65535 * encodeSrgb(light / 65535)),
  );
  const scale = 65535 / FULL_SCALE[depthOf(samples)];
  const target = samples instanceof Uint16Array ? samples : new Uint16Array(samples.length);
  const alphaAt = raster.channels % 2 === 0 ? raster.channels - 1 : -1;
  for (let at = 0; at < samples.length; at++) {
    if (samples[at]! * scale > MOST_OVERSHOOT * 65535)
      throw new InputError("a bracket's floats must end at 1, and its own go far higher");
    const light = Math.min(Math.max(Math.round(samples[at]! * scale), 0), 65535);
    target[at] = at % raster.channels === alphaAt ? light : encoding[light]!;
  }
  return { ...raster, samples: target };
}

async function decode(open: OpenFrame, { values, gray }: Staging): Promise<Raster> {
  const { layout, cmyk } = open.header;
  if (values === 'stored' && layout?.colours === 1) {
    const type = layout.type === 'uint8' || layout.type === 'uint16' ? layout.type : 'float32';
    return pickBands(await open.decodeBands(), [0], type) as Raster;
  }
  const raster = await open.decode();
  const picture = cmyk ? cmykToRgb(raster) : raster;
  if (gray === 'linear') return toGray(picture, (value) => value);
  if (gray) return toGray(picture, toneCurveOf((await open.metadata()).icc) ?? decodeSrgb);
  return values === 'encoded' ? encoded(picture) : picture;
}

export async function stageFrame(source: FrameSource, staging: Staging, shelf: Shelf): Promise<StagedFrame> {
  const token = currentToken();
  const raster = await openFrame(source, (open) => decode(open, staging));
  token.check();
  const full = newSheet(shelf, { ...raster, depth: depthOf(raster.samples) });
  writerOf(full.backing)(0, bytesOf(raster.samples));
  if (staging.isBare) return { full, noise: 0, peak: 1 };
  const count = full.channels + Number(full.depth === 'float32' && full.channels % 2 === 1);
  const reading = { filter: 'lanczos', isOriginal: true, check: () => token.check() } as const;
  return withScratch(() => {
    const { planes, detail, ...facts } = makeOverview(full, count, staging.halvings, (area) =>
      readAligned(full, UNMOVED, area, reading),
    );
    return { full, overview: keepPlanes(shelf, planes), detail: keepPlanes(shelf, [detail]), ...facts };
  });
}
