import { UNMOVED } from '../../../messages/alignment.js';
import type { ViewGrid } from '../../../messages/view.js';
import { areaOf, intersect, type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { encodeSrgb } from '../../images/colour/curves.js';
import { readSamples, type Sheet } from '../../pixels/sheet.js';
import { levelFor, sampleGrid } from './sample-frame.js';
import { DISPLAY_GAMMA } from './tone.js';
import type { Display, KeptPage } from './kept-picture.js';

type Tone = (value: number) => number;

/** Takes a value, where a sample's full scale is 1, to one from 0 to 255. */
function toneOf({ white, values }: Display, stops: number): Tone {
  const gain = 255 * 2 ** (stops / DISPLAY_GAMMA);
  if (values === 'encoded') return (value) => (gain * value) / white;
  if (values === 'linear') return (value) => gain * Math.sqrt(value / white);
  const exposure = 2 ** stops / white;
  // Reinhard's curve, on which no light clips.
  return (value) => 255 * encodeSrgb(1 - 1 / (1 + Math.max(value * exposure, 0)));
}

/** Gives RGBA of a sheet that has been halved `level` times. */
function sampleSheet(
  sheet: Sheet,
  level: number,
  grid: ViewGrid,
  tone: Tone,
): Uint8ClampedArray<ArrayBuffer> {
  const read = (window: Rectangle) => ({
    ...window,
    channels: sheet.channels,
    samples: readSamples(sheet, window),
  });
  const channels = sheet.channels < 3 ? 2 : 4;
  const samples = new Float32Array(channels * areaOf(grid));
  sampleGrid({ ...sheet, read }, level, UNMOVED, grid, { channels, samples });
  const pixels = new Uint8ClampedArray(4 * areaOf(grid));
  for (let from = 0, to = 0; to < pixels.length; from += channels, to += 4) {
    pixels[to] = tone(samples[from]!);
    pixels[to + 1] = channels < 3 ? pixels[to]! : tone(samples[from + 1]!);
    pixels[to + 2] = channels < 3 ? pixels[to]! : tone(samples[from + 2]!);
    pixels[to + 3] = 255 * samples[from + channels - 1]!;
  }
  return pixels;
}

export function drawMerged(page: KeptPage, grid: ViewGrid, stops: number): Uint8ClampedArray<ArrayBuffer> {
  const { draft, levels, tiles } = page;
  const tone = toneOf(page.display, stops);
  const level = levelFor(UNMOVED.matrix, grid.step, levels.length);
  const sharp = sampleSheet(levels[level]!, level, grid, tone);
  if (page.isWhole) return sharp;

  const pixels = sampleSheet(draft, levels.length - 1, grid, tone);
  // At a tile's rim, a sample that lies between pixels would take in those that are not there yet.
  const rim = grid.step > 1 ? 2 ** level / 2 : 0;
  const span = (start: number, length: number, origin: number) => {
    const first = Math.ceil((start + rim - origin) / grid.step - 0.5);
    return [first, Math.ceil((start + length - rim - origin) / grid.step - 0.5) - first] as const;
  };
  for (const tile of tiles) {
    const [[left, width], [top, height]] = [
      span(tile.left, tile.width, grid.left),
      span(tile.top, tile.height, grid.top),
    ];
    const part = intersect({ left, top, width, height }, whole(grid));
    for (let row = part.top; part.width > 0 && row < part.top + part.height; row++) {
      const at = 4 * (row * grid.width + part.left);
      pixels.set(sharp.subarray(at, at + 4 * part.width), at);
    }
  }
  return pixels;
}
