// Turns the samples of a merged picture into bytes.
import { hasLook, type Look } from '../../../messages/look.js';
import type { ViewGrid } from '../../../messages/view.js';
import { applyLook, type PreparedLook, prepareLook } from '../../merge/look/look.js';
import type { Places } from '../../merge/look/smooth-map.js';
import { areaOf } from '../../pixels/geometry/rectangle.js';
import { multiply } from '../../pixels/planes/arithmetic.js';
import { withScratch } from '../../pixels/planes/heap.js';
import { heapRaster, planesOf, samplesOf } from '../../pixels/planes/transfer.js';
import type { Display, KeptPage } from './kept-picture.js';
import { DISPLAY_GAMMA } from './tone.js';

/** Takes gray or RGB with alpha, where a sample's full scale is 1, and gives RGBA. */
export type Shader = (
  samples: Float32Array,
  channels: 2 | 4,
  grid: ViewGrid,
) => Uint8ClampedArray<ArrayBuffer>;

/** So many pixels stay in the processor's cache through a look's steps. */
const BAND_PIXELS = 2 ** 14;

export function placesOf({ left, top, step, width, height }: ViewGrid): Places {
  return { left: left + (step - 1) / 2, top: top + (step - 1) / 2, step, width, height };
}

function plainShader({ white, values }: Display, gain: number): Shader {
  const tone =
    values === 'encoded'
      ? (value: number) => (255 * gain * value) / white
      : (value: number) => 255 * gain * Math.sqrt(value / white);
  return (samples, channels, grid) => {
    const pixels = new Uint8ClampedArray(4 * areaOf(grid));
    for (let from = 0, to = 0; to < pixels.length; from += channels, to += 4) {
      pixels[to] = tone(samples[from]!);
      pixels[to + 1] = channels < 3 ? pixels[to]! : tone(samples[from + 1]!);
      pixels[to + 2] = channels < 3 ? pixels[to]! : tone(samples[from + 2]!);
      pixels[to + 3] = 255 * samples[from + channels - 1]!;
    }
    return pixels;
  };
}

function lookShader(look: PreparedLook, gain: number): Shader {
  return (samples, channels, grid) => {
    const { width, step } = grid;
    const pixels = new Uint8ClampedArray(4 * areaOf(grid));
    const rows = Math.ceil(BAND_PIXELS / width);
    for (let row = 0; row < grid.height; row += rows) {
      const height = Math.min(rows, grid.height - row);
      const form = { width, height, channels, depth: 'float32' as const };
      withScratch(() => {
        const raster = heapRaster(form);
        raster.samples.set(samples.subarray(row * width * channels, (row + height) * width * channels));
        const colours = planesOf(form, () => raster);
        const alpha = colours.pop()!;
        applyLook(colours, look, placesOf({ ...grid, top: grid.top + row * step, height }));
        if (gain !== 1) for (const plane of colours) multiply(plane, gain, plane);
        const rgb = colours.length === 3 ? colours : [...colours, ...colours, ...colours];
        pixels.set(samplesOf([...rgb, alpha], 'uint8'), 4 * row * width);
      });
    }
    return pixels;
  };
}

/** Gives nothing if the page is shown as it is. */
export function lookFor({ lookInput, lookSurvey }: KeptPage, look: Look): PreparedLook | undefined {
  return lookInput && lookSurvey && (lookInput.isLight || hasLook(look))
    ? prepareLook(look, lookSurvey.base, lookInput.curve)
    : undefined;
}

/** `stops` brighten the view alone. */
export function shaderFor(page: KeptPage, stops: number, look: Look): Shader {
  const gain = 2 ** (stops / DISPLAY_GAMMA);
  const prepared = lookFor(page, look);
  return prepared ? lookShader(prepared, gain) : plainShader(page.display, gain);
}
