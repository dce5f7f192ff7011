// Makes normals of JPEGs of 24 megapixels, beside exporting aligned copies of them. Both leave out the aligning.
// Usage: node tests/bench/normals.js [FRAMES, 60 by default] [FOLDER to keep the frames in]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportSettingsSchema } from '#out/messages/export.js';
import { mergeSettingsSchema, pictureSettingsSchema } from '#out/messages/merge.js';
import { valueOf } from '#out/messages/outcome.js';
import { findFrames } from '#out/workers/images/find-frames.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { shake } from '#out/workers/jobs/sample/shake.js';
import { dome } from '../support/rti.js';
import { makeSample } from '../support/sample.js';

const SIZE = { width: 6000, height: 4000 };

const JOBS = {
  export: (directory) => ({ directory, settings: exportSettingsSchema.parse({}) }),
  merge: (directory, count) => ({
    settings: mergeSettingsSchema.parse({ kind: 'normals' }),
    picture: pictureSettingsSchema.parse({}),
    files: { picture: join(directory, 'normals.tif') },
    lights: dome(count),
  }),
};

const [count = '60', given, job, directory] = process.argv.slice(2);
if (job) {
  const frames = (await findFrames([given])).frames.map((source, index) => ({
    ...source,
    matrix: shake(index, SIZE.width, SIZE.height, 1),
    status: 'aligned',
    error: 0,
  }));
  const engine = createEngine();
  const start = performance.now();
  valueOf(await engine.start(job, { ...JOBS[job](directory, frames.length), frames, reference: 0 }).outcome);
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
  await engine.close();
} else {
  const scratch = mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
  try {
    const photos = given ?? join(scratch, 'photos');
    if (!existsSync(photos)) await makeSample(photos, { ...SIZE, frames: Number(count) });
    // Each in a process of its own, so that its peak memory is too.
    const [copies, normals] = Object.keys(JOBS).map((name) => {
      const result = JSON.parse(
        execFileSync(process.execPath, [process.argv[1], count, photos, name, scratch]),
      );
      console.log(`${name}: ${result.seconds.toFixed(1)} s, peak ${Math.round(result.megabytes)} MB`);
      return result;
    });
    const ratio = normals.seconds / copies.seconds;
    console.log(`normals take ${ratio.toFixed(2)} times the export's time (limit 1.5, and 1500 MB)`);
    if (ratio > 1.5 || normals.megabytes > 1500) process.exitCode = 1;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
