import type { Token } from '../../threads/token.js';
import { ramp } from './noise.js';
import { TEXEL, type Surface } from './surface.js';

/** A unit vector towards the lamp; y points down the picture. */
export type Lamp = [x: number, y: number, z: number];

const AMBIENT = 0.1;

/** The lamp circles the subject once in 12 frames, from the upper left, and rises and sinks as it goes. */
export function lampFor(frame: number): Lamp {
  const azimuth = -2.3 + frame * 0.527;
  const elevation = 0.68 + 0.2 * Math.sin(frame * 1.7);
  return [
    Math.cos(azimuth) * Math.cos(elevation),
    Math.sin(azimuth) * Math.cos(elevation),
    Math.sin(elevation),
  ];
}

/** Red, green and blue of each texel under the lamp, with highlights and soft shadows, from 0 to about 255. */
export function light(surface: Surface, [lampX, lampY, lampZ]: Lamp, token: Token): Float32Array {
  const { texels, columns, rows, radius } = surface;
  const lit = new Float32Array(columns * rows * 3);
  const stride = columns * TEXEL;
  const exposure = 1.15 / Math.sqrt(lampZ);
  const halfway = 1 / Math.sqrt(2 + 2 * lampZ);
  const shadow = castShadows(surface, [lampX, lampY, lampZ]);
  const softness = 0.018 * radius;
  for (let row = 1; row < rows - 1; row++) {
    token.check();
    for (let index = row * columns + 1, end = index + columns - 2; index < end; index++) {
      const at = index * TEXEL;
      const normalX = (texels[at - TEXEL]! - texels[at + TEXEL]!) / 2;
      const normalY = (texels[at - stride]! - texels[at + stride]!) / 2;
      const normalZ = 1 / Math.sqrt(normalX * normalX + normalY * normalY + 1);
      const facing = (normalX * lampX + normalY * lampY + lampZ) * normalZ;
      const reached = exposure * ramp(softness, 0, shadow[index]! - texels[at]!);
      const mirroring = (facing + normalZ) * halfway;
      const highlight = (reached * texels[at + 4]!) / (1 + 45 * (1 - mirroring)) ** 2;
      const diffuse = AMBIENT * normalZ + reached * Math.max(0, facing);
      lit[3 * index] = develop(texels[at + 1]! * diffuse + highlight * 1.3);
      lit[3 * index + 1] = develop(texels[at + 2]! * diffuse + highlight);
      lit[3 * index + 2] = develop(texels[at + 3]! * diffuse + highlight * 0.6);
    }
  }
  return lit;
}

function develop(linear: number): number {
  return 255 * Math.sqrt(linear / (0.8 + 0.55 * linear));
}

/** The height below which each texel is in shadow, carried across the surface away from the lamp. */
function castShadows({ texels, columns, rows }: Surface, [lampX, lampY, lampZ]: Lamp): Float32Array {
  const shadow = new Float32Array(columns * rows).fill(-Infinity);
  const sum = Math.abs(lampX) + Math.abs(lampY);
  const across = Math.abs(lampX) / sum;
  const fall = lampZ / sum;
  const stepX = lampX > 0 ? -1 : 1;
  const stepY = lampY > 0 ? -columns : columns;
  const first = (lampX > 0 ? columns - 1 : 0) + (lampY > 0 ? (rows - 1) * columns : 0);
  const top = (index: number) => Math.max(shadow[index]!, texels[index * TEXEL]!);
  for (let row = 1; row < rows; row++) {
    for (let column = 1, index = first + row * stepY + stepX; column < columns; column++, index += stepX) {
      shadow[index] = across * top(index - stepX) + (1 - across) * top(index - stepY) - fall;
    }
  }
  return shadow;
}
