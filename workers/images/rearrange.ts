import { type Bands, copyBand, samplesLike } from './bands.js';

/** One image with the gray `planes` as its channels. */
export function interleave<Image extends Bands>(planes: Image[]): Image {
  const first = planes[0]!;
  if (planes.length === 1) return first;
  const samples = samplesLike(first.samples, first.samples.length * planes.length);
  const whole = { ...first, channels: planes.length, samples };
  planes.forEach((plane, channel) => copyBand(plane, 0, whole, channel));
  return whole;
}

/** Applies an EXIF orientation, for pixels that do not come through sharp. */
export function turnUpright(stored: Bands, orientation: number): Bands {
  if (orientation === 1) return stored;
  const { channels, samples: from } = stored;
  const swapped = orientation > 4;
  const [width, height] = swapped ? [stored.height, stored.width] : [stored.width, stored.height];
  const [mirrored, flipped] = [[2, 3, 6, 7].includes(orientation), [3, 4, 7, 8].includes(orientation)];
  const samples = samplesLike(from, from.length);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v] = [mirrored ? width - 1 - x : x, flipped ? height - 1 - y : y];
      const at = (swapped ? u * height + v : v * width + u) * channels;
      for (let channel = 0; channel < channels; channel++) samples[to++] = from[at + channel]!;
    }
  }
  return { width, height, channels, samples };
}
