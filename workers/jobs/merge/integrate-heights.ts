import type { SampleDepth } from '../../images/types.js';
import type { Span } from '../../merge/surface/integrate.js';
import { defineModule } from '../../threads/modules.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import type { Shelf } from '../../pixels/cache/shelf.js';
import { newSheet, type Sheet } from '../../pixels/sheet.js';

const tasks = defineModule<typeof import('./height-tasks.js')>(new URL('./height-tasks.js', import.meta.url));

/** Rows or columns to a task: few enough that a stop is prompt. */
const SPAN = 64;

/** Makes a height map from a sheet of slopes. */
export async function integrateHeights(
  { pool, token, report }: JobContext,
  slopes: Sheet,
  shelf: Shelf,
  depth: SampleDepth,
): Promise<Sheet> {
  const { width, height } = slopes;
  const field = { width, height, values: new Float32Array(new SharedArrayBuffer(4 * width * height)) };
  const inSpans = (count: number, work: (span: Span) => Promise<void>) =>
    eachLimited(
      Array.from({ length: Math.ceil(count / SPAN) }, (_, index): Span => [
        index * SPAN,
        Math.min((index + 1) * SPAN, count),
      ]),
      pool.threads,
      work,
    );
  const options = { token };
  const dark = await pool.spawn(tasks.darkAlbedo, [slopes], options);
  await inSpans(height, async (rows) =>
    pool.spawn(tasks.analyseSlopes, [field, rows, slopes, dark], options),
  );
  await inSpans(width, async (columns) => pool.spawn(tasks.solveColumns, [field, columns], options));
  let [lowest, highest] = [Infinity, -Infinity];
  await inSpans(height, async (rows) => {
    const [least, greatest] = await pool.spawn(tasks.synthesiseRows, [field, rows], options);
    [lowest, highest] = [Math.min(lowest, least), Math.max(highest, greatest)];
  });
  const range = highest - lowest;
  const heights = newSheet(shelf, { width, height, channels: 1, depth });
  await inSpans(height, async (rows) =>
    pool.spawn(tasks.storeHeights, [field, rows, heights, lowest, range], options),
  );
  if (depth !== 'float32') {
    const text = `In the height map, white stands ${range.toPrecision(4)} pixels above black.`;
    report({ type: 'log', level: 'info', text, prominent: true });
  }
  return heights;
}
