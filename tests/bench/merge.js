// Aligns and merges 12 and 120 JPEGs of 24 megapixels. The longer stack repeats the shorter one's files.
// Usage: node tests/bench/merge.js [KIND] [FOLDER of JPEGs] [FRAMES...]
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { merge } from 'stillstack';
import { makeSample } from '../support/sample.js';

const [kind = 'focus', given, ...counts] = process.argv.slice(2);

if (process.env.MERGE_INTO) {
  await merge(kind, given, { out: process.env.MERGE_INTO });
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const processor = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1);
  console.log(
    `${process.uptime().toFixed(1)} s, ${processor} s of processor time, peak ${Math.round(maxRSS / 1024)} MB`,
  );
} else {
  const scratch = mkdtempSync(join(tmpdir(), 'stillstack-bench-'));
  try {
    const photos = given ?? join(scratch, 'photos');
    const scene = ['exposure', 'radiance'].includes(kind) ? { kind: 'bracket', frames: 3 } : { frames: 12 };
    if (!given) await makeSample(photos, { width: 6000, height: 4000, ...scene });
    const names = readdirSync(photos).filter((name) => /\.jpe?g$/i.test(name));
    for (const count of counts.length > 0 ? counts : ['12', '120']) {
      const folder = join(scratch, count);
      mkdirSync(folder);
      for (let frame = 0; frame < count; frame++)
        copyFileSync(join(photos, names[frame % names.length]), join(folder, `${frame}.jpg`));
      // In a process of its own, so that its peak memory is too.
      const env = { ...process.env, MERGE_INTO: join(scratch, `${count}.tif`) };
      console.log(
        `${kind}, ${count} frames: ${execFileSync(process.execPath, [process.argv[1], kind, folder], { env })}`.trim(),
      );
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
