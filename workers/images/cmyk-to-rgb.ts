import { depthOf, FULL_SCALE, SAMPLE_ARRAYS } from './samples.js';
import type { Raster } from './types.js';

export const CMYK_CONVERTED = 'CMYK was converted to RGB without its colour profile.';

/** Treats the inks as ideal filters, which is enough for aligning and viewing. */
export function cmykToRgb({ width, height, samples: inks }: Raster): Raster {
  const depth = depthOf(inks);
  const full = FULL_SCALE[depth];
  const rounding = depth === 'float32' ? 0 : 0.5;
  const samples = new SAMPLE_ARRAYS[depth](width * height * 3);
  for (let from = 0, to = 0; from < inks.length; from += 4) {
    const light = 1 - inks[from + 3]! / full;
    for (let ink = 0; ink < 3; ink++) samples[to++] = (full - inks[from + ink]!) * light + rounding;
  }
  return { width, height, channels: 3, samples };
}
