import type { Raster } from '../../images/types.js';
import type { Token } from '../../threads/token.js';
import type { Matrix } from '../../../messages/alignment.js';
import { lampFor, light } from './light.js';
import { hash, mix } from './noise.js';
import { inverse, type Surface } from './surface.js';

const GRAIN_SIDE = 512;
const GRAIN_PER_PIXEL = 0.43;

/** A repeating speckle that is fixed to the surface. Its last row and column repeat the first. */
function speckle(seed: number, strength: number): Float32Array {
  const grain = new Float32Array((GRAIN_SIDE + 1) ** 2);
  for (let y = 0, at = 0; y <= GRAIN_SIDE; y++) {
    for (let x = 0; x <= GRAIN_SIDE; x++)
      grain[at++] = 1 + strength * (hash(x % GRAIN_SIDE, y % GRAIN_SIDE, seed) - 0.5);
  }
  return grain;
}

function bilinear(
  values: Float32Array,
  at: number,
  right: number,
  down: number,
  x: number,
  y: number,
): number {
  return mix(
    mix(values[at]!, values[at + right]!, x),
    mix(values[at + down]!, values[at + down + right]!, x),
    y,
  );
}

/** One frame: the surface under that frame's lamp, seen through `motion`, with a sensor's noise. */
export function photograph(surface: Surface, frame: number, motion: Matrix, token: Token): Raster {
  const { frameWidth: width, frameHeight: height, columns, rows, left, top, pitch, seed } = surface;
  const lit = light(surface, lampFor(frame), token);
  const grain = pitch > 1 ? speckle(seed, 0.2) : undefined;
  const [[a, b, c], [d, e, f], [g, h, i]] = inverse(motion);
  const pixels = new Uint8ClampedArray(width * height * 3);
  const stride = 3 * columns;
  const perPixel = 1 / pitch;
  for (let y = 0, out = 0; y < height; y++) {
    token.check();
    for (let x = 0; x < width; x++) {
      const scale = perPixel / (g * x + h * y + i);
      const u = Math.min(columns - 3, Math.max(1, (a * x + b * y + c) * scale - left * perPixel));
      const v = Math.min(rows - 3, Math.max(1, (d * x + e * y + f) * scale - top * perPixel));
      const column = u | 0;
      const row = v | 0;
      const at = row * stride + 3 * column;
      const gain = grain ? grainAt(grain, u * pitch * GRAIN_PER_PIXEL, v * pitch * GRAIN_PER_PIXEL) : 1;
      const noise = 3 * (hash(x, y, seed + 1000 * frame) - 0.5);
      pixels[out++] = gain * bilinear(lit, at, 3, stride, u - column, v - row) + noise;
      pixels[out++] = gain * bilinear(lit, at + 1, 3, stride, u - column, v - row) + noise;
      pixels[out++] = gain * bilinear(lit, at + 2, 3, stride, u - column, v - row) + noise;
    }
  }
  return { width, height, channels: 3, samples: new Uint8Array(pixels.buffer) };
}

function grainAt(grain: Float32Array, x: number, y: number): number {
  const at = (y & (GRAIN_SIDE - 1)) * (GRAIN_SIDE + 1) + (x & (GRAIN_SIDE - 1));
  return bilinear(grain, at, 1, GRAIN_SIDE + 1, x - (x | 0), y - (y | 0));
}
