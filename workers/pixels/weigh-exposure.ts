import { depthOf, FULL_SCALE } from '../images/samples.js';
import { AS_SHOWN, type FrameAtHand, readFrame } from './read-frame.js';

const SAMPLES = 20_000;
/** JPEG is decoded at an eighth of its size in a fraction of the time. */
const THUMBNAIL_SIDE = 256;

/** Gives some of a frame's values, from 0 to 1 and about as the eye sees them. */
export async function weighExposure(frame: FrameAtHand): Promise<Float32Array> {
  const { facts, raster } = await readFrame(frame, { thumbnailSide: THUMBNAIL_SIDE, development: AS_SHOWN });
  const { samples, channels } = raster;
  const white = FULL_SCALE[depthOf(samples)];
  const power = facts.tones === 'linear' ? 1 / 2.2 : 1;
  const pixels = samples.length / channels;
  const green = channels < 3 ? 0 : 1;
  return Float32Array.from({ length: Math.min(SAMPLES, pixels) }, (_, index) => {
    // The golden ratio spreads the samples evenly, whatever the width.
    const pixel = Math.floor(((index * 0.6180339887) % 1) * pixels);
    return Math.min(Math.max(samples[pixel * channels + green]! / white || 0, 0), 1) ** power;
  });
}
