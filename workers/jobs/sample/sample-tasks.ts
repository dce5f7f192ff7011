import { loadSharp } from '../../images/sharp.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { currentToken } from '../../threads/token.js';
import type { SampleKind } from '../../../messages/sample.js';
import { lampFor } from './light.js';
import { photograph } from './photograph.js';
import { defocus, expose, type Shot, stopsOf } from './scenes.js';
import { addSphere } from './sphere.js';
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
  kind: SampleKind,
  shot: Shot,
  path: string,
  format: 'jpeg' | 'png',
  withSphere: boolean,
) {
  const lit = photograph(surface, kind === 'light' ? shot.frame : 0, shot.motion, currentToken());
  if (withSphere) addSphere(lit, shot.motion, lampFor(shot.frame));
  const { samples, ...raw } = kind === 'light' ? lit : (kind === 'focus' ? defocus : expose)(lit, shot);
  const image = loadSharp()(samples, { raw }).toFormat(format, format === 'jpeg' ? { quality: 92 } : {});
  if (kind === 'bracket')
    image.withExif({ IFD2: { ExposureTime: `1/${Math.round(128 / 2 ** stopsOf(shot))}` } });
  await writeAtomically(path, await image.toBuffer());
}
