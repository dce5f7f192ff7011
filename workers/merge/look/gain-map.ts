// On an HDR screen, what is brighter than middle gray gets back the light that tone mapping took from it. What tone
// mapping brightened stays so, or the shadows would be lost again.
import { divide, logarithm, lookUp, multiply, ramp } from '../../pixels/planes/arithmetic.js';
import type { Plane } from '../../pixels/planes/heap.js';
import { luminance } from './base.js';
import type { PreparedLook } from './look.js';

/** White then comes to 6500 cd/m², which is beyond any screen. */
export const MOST_GAIN_STOPS = 5;

/** Gives the gain as a share of the most. `scene` is the luminance before the look, and `shown` the values after it. */
export function gainMapOf(scene: Plane, shown: Plane[], { base, curve, exposure }: PreparedLook): Plane {
  const wanted = multiply(scene, 2 ** (base.toneMapping!.middleGain + exposure));
  const gain = divide(wanted, luminance(shown.map((plane) => lookUp(plane, curve))), wanted);
  return ramp(logarithm(gain, gain), 0, MOST_GAIN_STOPS, gain);
}
