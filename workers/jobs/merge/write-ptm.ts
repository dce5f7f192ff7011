import type { FileHandle } from 'node:fs/promises';
import { PTM_BIAS, ptmBasis } from '../../merge/surface/ptm-basis.js';
import { currentToken } from '../../threads/token.js';
import { readSamples, type Sheet } from '../../pixels/sheet.js';
import type { MergePlan } from './plan-merge.js';

const BAND_ROWS = 64;

/** Bands of the sheets' three bytes a pixel side by side, from the bottom row up. */
function* bottomUp(sheets: Sheet[]): Generator<Uint8Array> {
  const { width, height } = sheets[0]!;
  const row = new Uint8Array(3 * width);
  const stride = 3 * sheets.length;
  for (let done = 0; done < height; done += BAND_ROWS) {
    currentToken().check();
    const rows = Math.min(BAND_ROWS, height - done);
    const band = new Uint8Array(rows * width * stride);
    for (let y = 0; y < rows; y++) {
      sheets.forEach((sheet, index) => {
        readSamples(sheet, { left: 0, top: height - 1 - done - y, width, height: 1 }, row);
        for (let from = 0, to = y * width * stride + 3 * index; from < row.length; from += 3, to += stride) {
          band[to] = row[from]!;
          band[to + 1] = row[from + 1]!;
          band[to + 2] = row[from + 2]!;
        }
      });
    }
    yield band;
  }
}

/** Version 1.2, LRGB: every pixel's coefficients of u², v², uv, u, v and 1, and then every pixel's colour. */
export async function writePtm(
  file: FileHandle,
  sheets: Record<string, Sheet>,
  plan: MergePlan,
): Promise<void> {
  const { picture, quadratic, linear } = sheets as Record<'picture' | 'quadratic' | 'linear', Sheet>;
  const lights = plan.pages[0]!.frames.map((index) => plan.frames[index]!.light!);
  const [constant, u, v, ...curved] = ptmBasis(lights).scales;
  const scales = [...curved, u, v, constant];
  const biases = scales.map(() => PTM_BIAS);
  const header = [
    'PTM_1.2',
    'PTM_FORMAT_LRGB',
    picture.width,
    picture.height,
    scales.join(' '),
    biases.join(' '),
  ];
  await file.writeFile(`${header.join('\n')}\n`);
  for (const part of [[quadratic, linear], [picture]]) {
    for (const band of bottomUp(part)) await file.writeFile(band);
  }
}
