// Fluorescent nuclei on a stage that drifts.
import type { Matrix } from '../../../messages/alignment.js';
import type { Size } from '../../pixels/geometry/rectangle.js';
import type { Raster } from '../../images/types.js';
import type { Token } from '../../threads/token.js';
import { clouds, hash, ramp } from './noise.js';
import type { Shot } from './scenes.js';
import { inverse } from './surface.js';

/** Each square of a grid holds at most one nucleus. */
const SQUARES_DOWN = 5;
const [BACKGROUND, STAIN, GRAIN] = [22, 150, 5];
/** Per frame: a share of the height, and an angle. */
const [CREEP, TURN] = [0.005, 0.002];

export function drift(frame: number, height: number): Matrix {
  const [cos, sin] = [Math.cos(TURN * frame), Math.sin(TURN * frame)];
  const way = CREEP * height * frame;
  return [
    [cos, 0 - sin, way],
    [sin, cos, way * Math.cos(frame / 4)],
    [0, 0, 1],
  ];
}

/** At a place in units of the grid. */
function stainAt(u: number, v: number, seed: number): number {
  const [column, row] = [Math.floor(u), Math.floor(v)];
  const random = (draw: number) => hash(column, row, 10 * seed + draw);
  const across = u - column - 0.38 - 0.24 * random(0);
  const down = v - row - 0.38 - 0.24 * random(1);
  const away = Math.hypot(across / (0.2 + 0.14 * random(2)), down / (0.2 + 0.14 * random(3)));
  if (away > 1.1 || random(4) < 0.15) return 0;
  const chromatin = 0.8 + 0.7 * clouds(22 * u, 22 * v, 2, seed);
  return (0.55 + 0.45 * random(5)) * chromatin * ramp(1.1, 0.9, away);
}

export function micrograph(
  { width, height }: Size,
  { frame, motion }: Shot,
  seed: number,
  token: Token,
): Raster {
  const [[a, b, c], [d, e, f]] = inverse(motion);
  const scale = SQUARES_DOWN / height;
  const pixels = new Uint8ClampedArray(width * height);
  for (let y = 0, at = 0; y < height; y++) {
    token.check();
    for (let x = 0; x < width; x++) {
      const photons =
        BACKGROUND + STAIN * stainAt(scale * (a * x + b * y + c), scale * (d * x + e * y + f), seed);
      pixels[at++] = photons + GRAIN * Math.sqrt(photons) * (hash(x, y, seed + 1000 * frame) - 0.5);
    }
  }
  return { width, height, channels: 1, samples: new Uint8Array(pixels.buffer) };
}
