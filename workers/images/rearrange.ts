import { depthOf, SAMPLE_ARRAYS } from './samples.js';
import type { Raster } from './types.js';

/** One raster with the gray `planes` as its channels. */
export function interleave(planes: Raster[]): Raster {
  const { width, height, samples: first } = planes[0]!;
  const channels = planes.length as Raster['channels'];
  const samples = new SAMPLE_ARRAYS[depthOf(first)](first.length * channels);
  planes.forEach(({ samples: plane }, channel) => {
    for (let pixel = 0; pixel < plane.length; pixel++) samples[pixel * channels + channel] = plane[pixel]!;
  });
  return { width, height, channels, samples };
}

/** Applies an EXIF orientation, for the rare pixels that do not come through sharp. */
export function turnUpright(stored: Raster, orientation: number): Raster {
  if (orientation === 1) return stored;
  const { channels, samples: from } = stored;
  const swapped = orientation > 4;
  const [width, height] = swapped ? [stored.height, stored.width] : [stored.width, stored.height];
  const [mirrored, flipped] = [[2, 3, 6, 7].includes(orientation), [3, 4, 7, 8].includes(orientation)];
  const samples = new SAMPLE_ARRAYS[depthOf(from)](from.length);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v] = [mirrored ? width - 1 - x : x, flipped ? height - 1 - y : y];
      const at = (swapped ? u * height + v : v * width + u) * channels;
      for (let channel = 0; channel < channels; channel++) samples[to++] = from[at + channel]!;
    }
  }
  return { width, height, channels, samples };
}
