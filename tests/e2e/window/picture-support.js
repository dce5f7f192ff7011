import { join } from 'node:path';
import sharp from 'sharp';
import { until } from '../../support/bridge.js';
import { makeSample } from '../../support/sample.js';
import { button, expect, readPicture, SIZE } from './support.js';

/** Renders a small stack of this kind in a folder of its own. */
export async function sampleIn(folder, kind, options) {
  const directory = join(folder, kind);
  return { directory, ...(await makeSample(directory, { kind, ...SIZE, format: 'png', ...options })) };
}

/** Resolves to the state once the picture is whole, and newer than that of `earlier`. */
export const merged = (page, earlier) =>
  until(
    page,
    `({ merged, job }) => !job && merged?.status === 'whole' && merged.revision > ${earlier?.merged.revision ?? 0}`,
  );

export async function readFile(path) {
  const { data, info } = await sharp(path).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  return { ...info, at: (x, y, channel = 1) => data[info.channels * (y * info.width + x) + channel] };
}

/** The viewer's picture at 100%, in the picture's own pixels. */
export async function readAtActualSize(page) {
  await button(page, '1:1').click();
  const { width, height, at } = await readPicture(page);
  const [left, top] = [Math.round((width - SIZE.width) / 2), Math.round((height - SIZE.height) / 2)];
  return { left, top, at: (x, y, channel) => at(left + x, top + y, channel) };
}

const INSIDE = { left: 30, top: 30, right: SIZE.width - 30, bottom: SIZE.height - 30 };

export function meanOver(measure, { left, top, right, bottom } = INSIDE) {
  let sum = 0;
  for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) sum += measure(x, y);
  return sum / ((right - left) * (bottom - top));
}

export const distance = (first, second, area) =>
  meanOver(
    (x, y) => Math.max(...[0, 1, 2].map((c) => Math.abs(first.at(x, y, c) - second.at(x, y, c)))),
    area,
  );

export async function savePicture({ page, answerSave }, path) {
  await answerSave(path);
  await button(page, 'Save picture').click();
  await expect(page.getByRole('status').filter({ hasText: 'Saved' })).toContainText(
    path.split(/[\\/]/).at(-1),
  );
}
