import { UNMOVED } from '../../../messages/alignment.js';
import type { Look } from '../../../messages/look.js';
import type { ViewGrid } from '../../../messages/view.js';
import { areaOf, intersect, type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { readSamples, type Sheet } from '../../pixels/sheet.js';
import { levelFor, sampleGrid } from './sample-frame.js';
import { type Shader, shaderFor } from './shaders.js';
import type { KeptPage } from './kept-picture.js';

/** Gives RGBA of a sheet that has been halved `level` times. */
function sampleSheet(
  sheet: Sheet,
  level: number,
  grid: ViewGrid,
  shade: Shader,
): Uint8ClampedArray<ArrayBuffer> {
  const read = (window: Rectangle) => ({
    ...window,
    channels: sheet.channels,
    samples: readSamples(sheet, window),
  });
  const channels = sheet.channels < 3 ? 2 : 4;
  const samples = new Float32Array(channels * areaOf(grid));
  sampleGrid({ ...sheet, read }, level, UNMOVED, grid, { channels, samples });
  return shade(samples, channels, grid);
}

export function drawMerged(
  page: KeptPage,
  grid: ViewGrid,
  stops: number,
  look: Look = {},
): Uint8ClampedArray<ArrayBuffer> {
  const { draft, levels, tiles } = page;
  const shade = shaderFor(page, stops, look);
  const level = levelFor(UNMOVED.matrix, grid.step, levels.length);
  const sharp = sampleSheet(levels[level]!, level, grid, shade);
  if (page.isWhole) return sharp;

  const pixels = sampleSheet(draft, levels.length - 1, grid, shade);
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
