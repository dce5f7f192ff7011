// Public stacks, read in place from ../shared/stacks. Their sources are credited in docs/figures.md.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { IDENTITY } from '#out/workers/align/geometry/transform.js';
import { decodeFrame } from '../../support/decode.js';
import { runCli } from '../../support/cli.js';
import { frameErrors } from '../../support/motions.js';

const STACKS = fileURLToPath(new URL('../../../../shared/stacks', import.meta.url));

async function align(...args) {
  const { status, stdout } = await runCli(['align', '--json', ...args]);
  expect(status).toBe(0);
  const { frames } = JSON.parse(stdout);
  return { size: frames[0], matrices: frames.map(({ matrix }) => matrix) };
}

/** The root mean square difference of each later page from the first, away from the edges. */
async function residual(path, matrices) {
  const pages = [];
  for (const page of matrices.keys()) pages.push((await decodeFrame({ path, page })).raster);
  const { width, height, samples: first } = pages[0];
  const squares = pages.slice(1).flatMap(({ samples }, index) => {
    const [[a, b, c], [d, e, f]] = matrices[index + 1];
    return [...first.keys()].flatMap((i) => {
      const [x, y] = [i % width, Math.floor(i / width)];
      if (Math.min(x, y, width - 1 - x, height - 1 - y) < 25) return [];
      const [u, v] = [a * x + b * y + c, d * x + e * y + f];
      const along = (at) => samples[at] + (u % 1) * (samples[at + 1] - samples[at]);
      const at = Math.floor(v) * width + Math.floor(u);
      return (along(at) + (v % 1) * (along(at + width) - along(at)) - first[i]) ** 2;
    });
  });
  return Math.sqrt(squares.reduce((a, b) => a + b) / squares.length);
}

describe.skipIf(!existsSync(STACKS))('real stacks', () => {
  test('a focus stack aligns alike forwards and backwards', async () => {
    const files = readdirSync(join(STACKS, 'focus-pcb')).map((name) => join(STACKS, 'focus-pcb', name));
    const forwards = await align(...files);
    const backwards = await align(...files.toReversed());
    expect(forwards.matrices.at(-1)[0][0]).toBeLessThan(0.98);
    expect(
      Math.max(...frameErrors(backwards.matrices.toReversed(), forwards.matrices, forwards.size)),
    ).toBeLessThan(0.3);
  });

  test("a drifting cell, resampled bilinearly, differs no more than in TurboReg's result", async () => {
    const [drifting, turboReg] = ['unreg', 'reg-rigid-body'].map((name) =>
      join(STACKS, 'microscopy-pc12', `pc12-${name}.tif`),
    );
    const { matrices } = await align(drifting, '--model', 'rigid');
    expect(await residual(drifting, matrices)).toBeLessThan(
      await residual(
        turboReg,
        matrices.map(() => matrices[0]),
      ),
    );
  });

  test('an aligned bracket stays put, though its darkest frames show little but a border', async () => {
    const { matrices, size } = await align(join(STACKS, 'hdr-memorial'));
    expect(
      Math.max(
        ...frameErrors(
          matrices,
          matrices.map(() => IDENTITY),
          size,
        ),
      ),
    ).toBeLessThan(0.8);
  });
});
