// The glossy black sphere beside the sample's coin, which tells where the lamp was.
import type { Matrix } from '../../../messages/alignment.js';
import type { Sphere } from '../../../messages/lights.js';
import type { Raster } from '../../images/types.js';
import type { Lamp } from './light.js';
import { mix, ramp } from './noise.js';
import { inverse } from './surface.js';

/** In radians, as the sphere sees it. */
const LAMP_RADIUS = 0.13;

const sphereOf = (width: number, height: number): Sphere => ({
  x: width - height / 8,
  y: height / 8,
  radius: height / 12,
});

/** How bright the sphere is at a place, in its radii: a faint sheen, the table near its rim, and the lamp. */
function shade(x: number, y: number, [lampX, lampY, lampZ]: Lamp): number {
  const z = Math.sqrt(Math.max(1 - x * x - y * y, 0));
  const facing = x * lampX + y * lampY + z * lampZ;
  const fromLamp = Math.acos(Math.min(2 * z * facing - lampZ, 1)) / LAMP_RADIUS;
  const dull = 10 + 14 * Math.max(facing, 0) + 10 * ramp(0.75, 0.3, z) + 50 / (1 + fromLamp ** 2);
  return mix(dull, 255, ramp(1.3, 0.7, fromLamp));
}

/** Paints the sphere into a frame that sees the scene through `motion`. */
export function addSphere({ width, height, samples }: Raster, motion: Matrix, lamp: Lamp): void {
  const sphere = sphereOf(width, height);
  const [[a, b, c], [d, e, f], [g, h, i]] = inverse(motion);
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 3) {
      const scale = 1 / (g * column + h * row + i);
      const x = ((a * column + b * row + c) * scale - sphere.x) / sphere.radius;
      const y = ((d * column + e * row + f) * scale - sphere.y) / sphere.radius;
      const cover = ramp(0.7, -0.7, (Math.sqrt(x * x + y * y) - 1) * sphere.radius);
      if (cover === 0) continue;
      const value = shade(x, y, lamp);
      for (let channel = at; channel < at + 3; channel++)
        samples[channel] = Math.round(mix(samples[channel]!, value, cover));
    }
  }
}
