import type { ViewGrid } from '../../../messages/view.js';
import { intersect, whole } from '../../pixels/geometry/rectangle.js';
import { FULL_SCALE } from '../../images/samples.js';
import { encodeSrgb } from '../../images/colour/curves.js';
import { readSamples, type Sheet } from '../../pixels/sheet.js';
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

/** For each sample along an axis: the two pixels of a sheet that it lies between, and the second's share. */
function placesOf(start: number, step: number, count: number, shrink: number, length: number) {
  return Array.from({ length: count }, (_, index) => {
    const position = Math.min(Math.max((start + (index + 0.5) * step) / shrink - 0.5, 0), length - 1);
    return { low: Math.floor(position), high: Math.ceil(position), share: position % 1 };
  });
}

/** Bilinear RGBA of a sheet whose pixels each stand for `shrink` true ones. */
function sampleSheet(
  sheet: Sheet,
  shrink: number,
  grid: ViewGrid,
  tone: Tone,
): Uint8ClampedArray<ArrayBuffer> {
  const columns = placesOf(grid.left, grid.step, grid.width, shrink, sheet.width);
  const rows = placesOf(grid.top, grid.step, grid.height, shrink, sheet.height);
  const [left, top] = [columns[0]!.low, rows[0]!.low];
  const [width, height] = [columns.at(-1)!.high + 1 - left, rows.at(-1)!.high + 1 - top];
  const samples = readSamples(sheet, { left, top, width, height });
  const { channels } = sheet;
  const scale = 1 / FULL_SCALE[sheet.depth];
  const pixels = new Uint8ClampedArray(4 * grid.width * grid.height).fill(255);
  for (let channel = 0; channel < channels; channel++) {
    const isAlpha = channels % 2 === 0 && channel === channels - 1;
    let to = isAlpha ? 3 : channel;
    for (const row of rows) {
      const upper = ((row.low - top) * width - left) * channels + channel;
      const lower = ((row.high - top) * width - left) * channels + channel;
      for (const { low, high, share } of columns) {
        const above =
          samples[upper + low * channels]! * (1 - share) + samples[upper + high * channels]! * share;
        const below =
          samples[lower + low * channels]! * (1 - share) + samples[lower + high * channels]! * share;
        const value = scale * (above + (below - above) * row.share);
        pixels[to] = isAlpha ? 255 * value : tone(value);
        if (channels < 3 && !isAlpha) pixels[to + 1] = pixels[to + 2] = pixels[to]!;
        to += 4;
      }
    }
  }
  return pixels;
}

export function drawMerged(page: KeptPage, grid: ViewGrid, stops: number): Uint8ClampedArray<ArrayBuffer> {
  const { draft, levels, tiles } = page;
  const tone = toneOf(page.display, stops);
  const level = Math.min(Math.floor(Math.log2(grid.step) + 0.25), levels.length - 1);
  const sharp = sampleSheet(levels[level]!, 2 ** level, grid, tone);
  if (page.isWhole) return sharp;

  const pixels = sampleSheet(draft, 2 ** (levels.length - 1), grid, tone);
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
