// The medal under one lamp, as a focus stack, a bracket or a burst.
import type { Matrix } from '../../../messages/alignment.js';
import type { Raster } from '../../images/types.js';
import { decodeSrgb, encodeSrgb } from '../../images/colour/curves.js';
import { hash, mix, ramp } from './noise.js';
import { inverse } from './surface.js';

/** Of the picture's height: the blur at one end of it when the other is in focus. */
const WIDEST_BLUR = 0.014;
/** How much the picture shrinks from the first plane of focus to the last. */
const BREATHING = 0.02;
const STOPS_PER_FRAME = 2;
const [SHADE, SUNLIGHT] = [0.3, 7];
/** The span of a sensor's noise, of 255. */
const [FINE_GRAIN, COARSE_GRAIN] = [3, 70];

export interface Shot {
  frame: number;
  frames: number;
  motion: Matrix;
}

const shareOf = ({ frame, frames }: Omit<Shot, 'motion'>) => frame / Math.max(1, frames - 1);

/** From the middle frame. */
export const stopsOf = ({ frame, frames }: Shot) => STOPS_PER_FRAME * (frame - (frames - 1) / 2);

/** A shake, seen through a lens whose magnification changes as it focuses. */
export function breathe(shaken: Matrix, shot: Omit<Shot, 'motion'>, width: number, height: number): Matrix {
  const scale = 1 - BREATHING * shareOf(shot);
  const about = ([a, b, c]: Matrix[0], centre: number): Matrix[0] => [
    a * scale,
    b * scale,
    (c - centre) * scale + centre,
  ];
  return [about(shaken[0], (width - 1) / 2), about(shaken[1], (height - 1) / 2), shaken[2]];
}

const LIGHT = Float32Array.from({ length: 256 }, (_, value) => decodeSrgb(value / 255));

function develop(raster: Raster, light: Float32Array, frame: number, grain = FINE_GRAIN): Raster {
  const pixels = new Uint8ClampedArray(light.length);
  for (let at = 0; at < light.length; at++)
    pixels[at] = 255 * encodeSrgb(light[at]!) + grain * (hash((at / 3) | 0, frame, 77) - 0.5);
  return { ...raster, samples: new Uint8Array(pixels.buffer) };
}

/** Blurs down or across, each row by its own radius. */
function smear(
  light: Float32Array,
  { width, height }: Raster,
  isDown: boolean,
  radiusOf: (y: number) => number,
): Float32Array {
  const smeared = new Float32Array(light.length);
  const [stride, count] = isDown ? [3 * width, height] : [3, width];
  for (let y = 0, at = 0; y < height; y++) {
    const radius = radiusOf(y);
    const reach = Math.ceil(radius);
    for (let sample = 0; sample < 3 * width; sample++, at++) {
      const place = isDown ? y : (sample / 3) | 0;
      let [sum, total] = [0, 0];
      for (let step = Math.max(-reach, -place); step <= Math.min(reach, count - 1 - place); step++) {
        const weight = radius + 1 - Math.abs(step);
        sum += weight * light[at + step * stride]!;
        total += weight;
      }
      smeared[at] = sum / total;
    }
  }
  return smeared;
}

/** The medal leans away, so that the sharp band climbs the picture from frame to frame. */
export function defocus(raster: Raster, shot: Shot): Raster {
  const { height, samples } = raster;
  const radiusOf = (y: number) =>
    Math.max(0, Math.abs(1 - y / height - shareOf(shot)) - 0.03) * WIDEST_BLUR * height;
  const light = Float32Array.from(samples, (value) => LIGHT[value]!);
  return develop(raster, smear(smear(light, raster, true, radiusOf), raster, false, radiusOf), shot.frame);
}

/** The scene's light, with a red beetle that walks by. `lampAt` takes a place in units of the height. */
function withBeetle(raster: Raster, shot: Shot, lampAt: (u: number, v: number) => number): Float32Array {
  const { width, height, samples } = raster;
  const [[a, b, c], [d, e, f], [g, h, i]] = inverse(shot.motion);
  const light = new Float32Array(samples.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const scale = 1 / ((g * x + h * y + i) * height);
      const [u, v] = [(a * x + b * y + c) * scale, (d * x + e * y + f) * scale];
      const lit = lampAt(u, v);
      const [aside, ahead] = [(u - 0.11) / 0.03, (v - 0.75 + 0.45 * shareOf(shot)) / 0.04];
      const away = Math.sqrt(aside * aside + ahead * ahead);
      const isBlack =
        ahead < -0.6 ||
        Math.abs(aside) < 0.06 ||
        Math.hypot(Math.abs(aside) - 0.45, Math.abs(ahead - 0.15) - 0.3) < 0.17;
      for (let colour = 0; colour < 3; colour++, at++) {
        const shell = (colour === 0 && !isBlack ? 0.9 : 0.03) * (1.2 - away * away);
        light[at] = lit * mix(LIGHT[samples[at]!]!, Math.max(shell, 0), ramp(1.05, 0.95, away));
      }
    }
  }
  return light;
}

/** A sunbeam falls across the medal. */
export function expose(raster: Raster, shot: Shot): Raster {
  const exposure = 2 ** stopsOf(shot);
  const sunbeam = (u: number, v: number) =>
    exposure * mix(SHADE, SUNLIGHT, ramp(0.26, 0.17, Math.abs(u - 0.55 * v - 0.6)) ** 2);
  return develop(raster, withBeetle(raster, shot, sunbeam), shot.frame);
}

/** As a camera takes it at dusk. */
export function snap(raster: Raster, shot: Shot): Raster {
  return develop(
    raster,
    withBeetle(raster, shot, () => 1),
    shot.frame,
    COARSE_GRAIN,
  );
}
