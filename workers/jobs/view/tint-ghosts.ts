import { type Places, sampleMap, type SmoothMap } from '../../merge/look/smooth-map.js';
import { valuesOf, withScratch } from '../../pixels/planes/heap.js';

/** Few scenes are magenta. The picture still shows through this share of it. */
const [TINT, OPACITY] = [[255, 0, 200], 0.45];

/** Changes RGBA in place. */
export function tintGhosts(pixels: Uint8ClampedArray, ghosts: SmoothMap, places: Places): void {
  withScratch(() => {
    const amounts = valuesOf(sampleMap(ghosts, places));
    for (let pixel = 0; pixel < amounts.length; pixel++) {
      const share = (OPACITY * amounts[pixel]!) / 255;
      for (let colour = 0, at = 4 * pixel; share > 0 && colour < 3; colour++, at++)
        pixels[at]! += share * (TINT[colour]! - pixels[at]!);
    }
  });
}
