import { depthOf, FULL_SCALE } from '../images/samples.js';
import { AS_SHOWN, type FrameAtHand, readFrame } from './read-frame.js';

const SAMPLES = 20_000;
/** JPEG is decoded at an eighth of its size in a fraction of the time, but as gray. */
const THUMBNAIL_SIDE = 256;

/** Gives the brightest colour of some of a frame's pixels, from 0 to 1 and about as the eye sees them. */
export async function weighExposure(frame: FrameAtHand): Promise<Float32Array> {
  const { facts, raster } = await readFrame(frame, { thumbnailSide: THUMBNAIL_SIDE, development: AS_SHOWN });
  const { samples, channels } = raster;
  const white = FULL_SCALE[depthOf(samples)];
  const power = facts.tones === 'linear' ? 1 / 2.2 : 1;
  const pixels = samples.length / channels;
  const colours = channels < 3 ? 1 : 3;
  return Float32Array.from({ length: Math.min(SAMPLES, pixels) }, (_, index) => {
    // The golden ratio spreads the samples evenly, whatever the width.
    const pixel = Math.floor(((index * 0.6180339887) % 1) * pixels);
    const peak = Math.max(...samples.subarray(pixel * channels, pixel * channels + colours));
    return Math.min(Math.max(peak / white || 0, 0), 1) ** power;
  });
}
