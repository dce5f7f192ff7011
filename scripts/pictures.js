// Makes docs/pictures from the samples: npm run pictures. Each shows the finished picture beside a frame,
// or beside the same made without aligning.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { merge } from 'stillstack';
import { makeSample } from '../tests/support/sample.js';
import { ROOT } from './setup/run.js';

const HALF = { width: 560, height: 420 };
const GAP = 6;
const PICTURES = [
  { sample: 'focus', kind: 'focus', frame: 0 },
  { sample: 'bracket', kind: 'exposure', frame: 2 },
  { sample: 'light', kind: 'normals', frame: 0 },
  { sample: 'burst', kind: 'median', frame: 4 },
  { sample: 'microscopy', kind: 'mean' },
];

const scratch = mkdtempSync(join(tmpdir(), 'stillstack-pictures-'));
mkdirSync(join(ROOT, 'docs/pictures'), { recursive: true });
try {
  for (const { sample, kind, frame } of PICTURES) {
    const [folder, out] = [join(scratch, sample), join(scratch, `${kind}.png`)];
    const { frames } = await makeSample(folder, { kind: sample });
    await merge(kind, folder, { out });
    const before = frames[frame]?.path ?? join(scratch, 'unaligned.png');
    if (frame === undefined) await merge(kind, folder, { out: before, align: false });
    const halves = [before, out].map(async (path, index) => ({
      input: await sharp(path).resize(HALF).toBuffer(),
      left: index * (HALF.width + GAP),
      top: 0,
    }));
    await sharp({
      create: { width: 2 * HALF.width + GAP, height: HALF.height, channels: 3, background: 'white' },
    })
      .composite(await Promise.all(halves))
      .jpeg({ quality: 85, chromaSubsampling: '4:4:4', mozjpeg: true })
      .toFile(join(ROOT, `docs/pictures/${kind}.jpg`));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
