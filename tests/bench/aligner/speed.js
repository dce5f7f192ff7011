import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from '#out/workers/align/statistics.js';
import { frameErrors } from '../../support/motions.js';
import { makeSample } from '../../support/sample.js';

const RUN = fileURLToPath(new URL('run.js', import.meta.url));
const CAMERA = { width: 6000, height: 4000, frames: 12 };

/** In a process of its own, so that its peak memory is too. */
function run(kind, files) {
  const start = performance.now();
  const output = execFileSync(process.execPath, [RUN, kind, ...files], { maxBuffer: 2 ** 26 });
  return { ...JSON.parse(output), seconds: (performance.now() - start) / 1000 };
}

/** Aligns `count` frames, going round the sample's. Each is a file of its own, and is decoded. */
function timeStack(scratch, sample, count) {
  const folder = join(scratch, `${sample.width}-${count}`);
  mkdirSync(folder);
  const picks = Array.from({ length: count }, (_, index) => index % sample.frames.length);
  const files = picks.map((pick, index) => {
    linkSync(sample.frames[pick].path, join(folder, `${index}.jpg`));
    return join(folder, `${index}.jpg`);
  });
  const { matrices, seconds, megabytes } = run('align', files);
  const error = median(
    frameErrors(
      matrices,
      picks.map((pick) => sample.matrices[pick]),
      sample,
    ),
  );
  console.log(
    `${count} frames of ${sample.width}x${sample.height}: ${seconds.toFixed(2)} s, ` +
      `peak ${Math.round(megabytes)} MB, median error ${error.toFixed(3)} px`,
  );
  return seconds;
}

export async function speed(scratch) {
  const sample = await makeSample(join(scratch, 'camera'), CAMERA);
  const aligning = timeStack(scratch, sample, 12);
  const { seconds } = run(
    'decode',
    sample.frames.map(({ path }) => path),
  );
  console.log(
    `Decoding them alone: ${seconds.toFixed(2)} s; aligning takes ${(aligning / seconds).toFixed(2)} times that`,
  );
  console.log(
    `Ten times the frames take ${(timeStack(scratch, sample, 120) / aligning).toFixed(1)} times as long`,
  );
}

export async function scale(scratch) {
  const sample = await makeSample(join(scratch, 'small'), { width: 512, height: 512, frames: 100 });
  const [hundred, thousand] = [100, 1000].map((count) => timeStack(scratch, sample, count));
  console.log(`Ten times the frames take ${(thousand / hundred).toFixed(1)} times as long`);
}
