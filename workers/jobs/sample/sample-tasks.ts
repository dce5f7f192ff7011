import { loadSharp } from '../../images/sharp.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { currentToken } from '../../threads/token.js';
import type { Matrix } from '../../../messages/alignment.js';
import { photograph } from './photograph.js';
import { carveRow, type Surface } from './surface.js';

/** Carves every `parts`th row, so that the parts are equally hard. */
export function carve(surface: Surface, part: number, parts: number): void {
  for (let row = part; row < surface.rows; row += parts) {
    currentToken().check();
    carveRow(surface, row);
  }
}

export async function writeFrame(
  surface: Surface,
  frame: number,
  motion: Matrix,
  path: string,
  format: 'jpeg' | 'png',
) {
  const { samples, ...raw } = photograph(surface, frame, motion, currentToken());
  const options = format === 'jpeg' ? { quality: 92 } : {};
  await writeAtomically(path, await loadSharp()(samples, { raw }).toFormat(format, options).toBuffer());
}
