// What a preview runs on pool threads, beside the tasks of any merge.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { bytesOf } from '../../images/byte-source.js';
import { bytesPerPixel, SAMPLE_ARRAYS } from '../../images/samples.js';
import { halvedArea, type Tile } from '../../merge/tiles.js';
import { type MergePage, renderTile } from '../merge/render-page.js';
import { readSamples, type Sheet } from '../../pixels/planes/sheet.js';
import { writerOf } from '../../pixels/cache/shelf.js';

/** Averages squares of four pixels, which needs nothing of the neighbouring tiles. */
function halve(source: Sheet, area: Rectangle, target: Sheet): void {
  const { channels, depth } = source;
  const from = readSamples(source, area);
  const { left, top, width, height } = halvedArea(area, 1);
  const row = new SAMPLE_ARRAYS[depth](width * channels);
  const rounding = depth === 'float32' ? 0 : 0.5;
  const write = writerOf(target.backing);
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
    write(((top + y) * target.width + left) * bytesPerPixel(target), bytesOf(row));
  }
}

export function renderLevels(
  tile: Tile,
  page: MergePage,
  survey: unknown,
  levels: Sheet[],
  albedo?: Sheet[],
): void {
  const picture = levels[0]!;
  renderTile(tile, page, survey, {
    scale: 'full',
    area: whole(picture),
    sheets: { picture, ...(albedo && { albedo: albedo[0] }) },
  });
  for (const sheets of [levels, albedo ?? []])
    sheets.slice(1).forEach((target, level) => halve(sheets[level]!, halvedArea(tile.inner, level), target));
}
