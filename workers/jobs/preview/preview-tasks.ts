// What a preview runs on pool threads, beside the tasks of any merge.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { SAMPLE_ARRAYS } from '../../images/samples.js';
import { halvedArea, type Tile } from '../../merge/tiles.js';
import { type MergePage, renderTile } from '../merge/render-page.js';
import { readSamples, type Sheet, writeSamples } from '../../pixels/sheet.js';
import type { KeptPage, KeptProduct } from '../view/kept-picture.js';

/** Averages squares of four pixels, which needs nothing of the neighbouring tiles. */
function halve(source: Sheet, area: Rectangle, target: Sheet): void {
  const { channels, depth } = source;
  const from = readSamples(source, area);
  const { left, top, width, height } = halvedArea(area, 1);
  const row = new SAMPLE_ARRAYS[depth](width * channels);
  const rounding = depth === 'float32' ? 0 : 0.5;
  const stride = area.width * channels;
  for (let y = 0; y < height; y++) {
    const down = 2 * y + 1 < area.height ? stride : 0;
    for (let x = 0, to = 0; x < width; x++) {
      const across = 2 * x + 1 < area.width ? channels : 0;
      for (let at = 2 * (y * stride + x * channels), end = at + channels; at < end; at++) {
        row[to++] =
          (from[at]! + from[at + across]! + from[at + down]! + from[at + down + across]!) / 4 + rounding;
      }
    }
    writeSamples(target, { left, top: top + y, width, height: 1 }, row);
  }
}

function targetsOf(kept: KeptPage, sheetOf: (product: KeptProduct) => Sheet) {
  const targetOf = (product: KeptProduct) => ({ sheet: sheetOf(product), conversion: product.conversion });
  return { picture: targetOf(kept), ...(kept.albedo && { albedo: targetOf(kept.albedo) }) };
}

export function renderDraft(tile: Tile, page: MergePage, survey: unknown, kept: KeptPage): void {
  renderTile(tile, page, survey, {
    scale: 'overview',
    area: whole(kept.draft),
    targets: targetsOf(kept, ({ draft }) => draft),
  });
}

export function renderLevels(tile: Tile, page: MergePage, survey: unknown, kept: KeptPage): void {
  const targets = targetsOf(kept, ({ levels }) => levels[0]!);
  renderTile(tile, page, survey, { scale: 'full', area: whole(kept.levels[0]!), targets });
  for (const sheets of [kept.levels, kept.albedo?.levels ?? []])
    sheets.slice(1).forEach((target, level) => halve(sheets[level]!, halvedArea(tile.inner, level), target));
}
