// Aligns and exports an ImageJ hyperstack of 4.5 GB, and has ImageJ and tifffile open the copy. Needs 15 GB of disk.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { align } from '#out/stack/library.js';
import { byImageJ, python } from '../support/microscopy/index.js';

const [TIMES, SLICES, CHANNELS, SIDE] = [30, 9, 2, 2048];
const BUDGET = 896 * 2 ** 20;

const folder = mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
const [path, copy] = [join(folder, 'large.tif'), join(folder, 'out/large.tif')];
try {
  python(
    `path, times, slices, channels, side = given
scenes = [cells(3000, side + 2 * times)() for _ in range(channels)]
pages = (scene[t:t + side, 2 * t:2 * t + side] for t in range(times) for _ in range(slices) for scene in scenes)
tifffile.imwrite(path, pages, shape=(times, slices, channels, side, side), dtype="u2", byteorder=">", imagej=True,
                 truncate=True, metadata={"axes": "TZCYX", "unit": "um", "spacing": 2})`,
    [path, TIMES, SLICES, CHANNELS, SIDE],
  );
  const start = performance.now();
  const { frames } = await align(path, {
    model: 'rigid',
    memoryBytes: BUDGET,
    save: { directory: join(folder, 'out') },
  });
  const seconds = (performance.now() - start) / 1000;
  const peak = process.resourceUsage().maxRSS * 1024;

  const errors = frames.map(({ matrix }, page) => {
    const time = Math.floor(page / (SLICES * CHANNELS));
    return Math.hypot(matrix[0][2] + 2 * time, matrix[1][2] + time);
  });
  const [seen] = byImageJ(copy);
  assert.deepEqual(seen.size, [SIDE, SIDE, CHANNELS, SLICES, TIMES]);
  assert.equal(seen.scale[2], 2);
  const [shape, lastOffFirst] = python(
    `pages = tifffile.memmap(given, mode="r")
first, last = (pages[t, -1, -1, 100:-100, 100:-100].astype(float) for t in (0, -1))
answer([pages.shape, abs(last - first).mean()])`,
    copy,
  );
  assert.deepEqual(shape, [TIMES, SLICES, CHANNELS, SIDE, SIDE]);
  console.table({
    gigabytes: statSync(copy).size / 1e9,
    seconds,
    'peak MB': peak / 2 ** 20,
    'budget MB': BUDGET / 2 ** 20,
    'worst error, px': Math.max(...errors),
    'last page less first, counts': lastOffFirst,
  });
  assert.ok(Math.max(...errors) < 0.5 && lastOffFirst < 5, 'the copy is not aligned');
  assert.ok(peak <= BUDGET, 'the memory budget was exceeded');
} finally {
  rmSync(folder, { recursive: true });
}
