import { loadSharp } from '../../images/sharp.js';
import type { Raster } from '../../images/types.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { currentToken } from '../../threads/token.js';
import type { SampleFormat, SampleKind } from '../../../messages/sample.js';
import { micrograph } from './cells.js';
import { lampFor } from './light.js';
import { photograph } from './photograph.js';
import { defocus, expose, type Shot, snap, stopsOf } from './scenes.js';
import { addSphere } from './sphere.js';
import { carveRow, type Surface } from './surface.js';

/** Carves every `parts`th row, so that the parts are equally hard. */
export function carve(surface: Surface, part: number, parts: number): void {
  for (let row = part; row < surface.rows; row += parts) {
    currentToken().check();
    carveRow(surface, row);
  }
}

const CAMERAS = { focus: defocus, bracket: expose, burst: snap };
const ENCODINGS = { jpeg: { quality: 92 }, png: {}, tiff: { compression: 'deflate' } };

function render(surface: Surface, kind: SampleKind, shot: Shot, withSphere: boolean): Raster {
  const { frameWidth: width, frameHeight: height, seed } = surface;
  if (kind === 'microscopy') return micrograph({ width, height }, shot, seed, currentToken());
  const lit = photograph(surface, kind === 'light' ? shot.frame : 0, shot.motion, currentToken());
  if (withSphere) addSphere(lit, shot.motion, lampFor(shot.frame));
  return kind === 'light' ? lit : CAMERAS[kind](lit, shot);
}

export async function writeFrame(
  surface: Surface,
  kind: SampleKind,
  shot: Shot,
  path: string,
  format: SampleFormat,
  withSphere: boolean,
) {
  const { samples, ...raw } = render(surface, kind, shot, withSphere);
  const image = loadSharp()(samples, { raw }).toFormat(format, ENCODINGS[format]);
  if (raw.channels === 1) image.toColourspace('b-w');
  if (kind === 'bracket')
    image.withExif({ IFD2: { ExposureTime: `1/${Math.round(128 / 2 ** stopsOf(shot))}` } });
  await writeAtomically(path, await image.toBuffer());
}
