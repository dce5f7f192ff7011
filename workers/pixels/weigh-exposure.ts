import { type FrameSource, isTakenAsLinear } from '../../messages/frames.js';
import { readFile } from 'node:fs/promises';
import { openFrame } from '../images/open-frame.js';
import { openWithSharp } from '../images/formats/decode-with-sharp.js';
import { depthOf, FULL_SCALE } from '../images/samples.js';
import type { Raster } from '../images/types.js';

const SAMPLES = 20_000;
/** JPEG is decoded at an eighth of its size in a fraction of the time. */
const THUMBNAIL_SIDE = 256;

/** Some of a frame's values, from 0 to 1 and about as the eye sees them. */
export function weighExposure(source: FrameSource): Promise<Float32Array> {
  return openFrame(source, async ({ info, decode }) => {
    const { samples, channels }: Pick<Raster, 'samples' | 'channels'> =
      info.format === 'jpeg'
        ? {
            samples: await openWithSharp(await readFile(info.path))
              .resize(THUMBNAIL_SIDE)
              .grayscale()
              .raw()
              .toBuffer(),
            channels: 1,
          }
        : await decode();
    const white = FULL_SCALE[depthOf(samples)];
    const power = isTakenAsLinear(info) ? 1 / 2.2 : 1;
    const pixels = samples.length / channels;
    const green = channels < 3 ? 0 : 1;
    return Float32Array.from({ length: Math.min(SAMPLES, pixels) }, (_, index) => {
      // The golden ratio spreads the samples evenly, whatever the width.
      const pixel = Math.floor(((index * 0.6180339887) % 1) * pixels);
      return Math.min(Math.max(samples[pixel * channels + green]! / white || 0, 0), 1) ** power;
    });
  });
}
