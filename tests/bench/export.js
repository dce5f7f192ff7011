// Exports 12 JPEGs of 24 megapixels, beside sharp's plain decode and encode of them at the same quality.
// Usage: node tests/bench/export.js [FOLDER of JPEGs]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { findFrames } from '#out/workers/images/find-frames.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { exportSettingsSchema } from '#out/messages/export.js';
import { valueOf } from '#out/messages/outcome.js';
import { makeSample } from '../support/sample.js';

const settings = exportSettingsSchema.parse({});

const CONTENDERS = {
  async sharp(frames, directory) {
    const { default: sharp } = await import('sharp');
    const waiting = [...frames];
    const lane = async () => {
      for (let frame; (frame = waiting.shift());) {
        await sharp(frame.path)
          .jpeg({ quality: settings.quality })
          .toFile(join(directory, basename(frame.path)));
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, lane));
  },

  async export(sources, directory) {
    const frames = sources.map((source, index) => {
      const turn = index / 2000;
      return {
        ...source,
        matrix: [
          [1, turn, 1.3 * index],
          [-turn, 1, -0.7 * index],
          [0, 0, 1],
        ],
        status: 'aligned',
        error: 0,
      };
    });
    const engine = createEngine();
    valueOf(await engine.start('export', { frames, reference: 0, directory, settings }).outcome);
    await engine.close();
  },
};

/** In a process of its own, so that its peak memory is too. */
function measure(name, photos, scratch) {
  const directory = mkdtempSync(join(scratch, name));
  const result = JSON.parse(execFileSync(process.execPath, [process.argv[1], photos, name, directory]));
  console.log(`${name}: ${result.seconds.toFixed(2)} s, peak ${Math.round(result.megabytes)} MB`);
  return result;
}

const [given, contender, directory] = process.argv.slice(2);
if (contender) {
  const { frames } = await findFrames([given]);
  const start = performance.now();
  await CONTENDERS[contender](frames, directory);
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
} else {
  const scratch = mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
  try {
    const photos = given ?? join(scratch, 'photos');
    if (!given) await makeSample(photos, { width: 6000, height: 4000, frames: 12 });
    const [plain, ours] = ['sharp', 'export'].map((name) => measure(name, photos, scratch));
    const ratio = ours.seconds / plain.seconds;
    console.log(`export takes ${ratio.toFixed(2)} times sharp's time (limit 1.5, and 1500 MB)`);
    if (ratio > 1.5 || ours.megabytes > 1500) process.exitCode = 1;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
