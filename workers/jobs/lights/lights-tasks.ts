// What finding lights runs on pool threads.
import { type Motion, UNMOVED } from '../../../messages/alignment.js';
import type { Sphere } from '../../../messages/lights.js';
import { decodeSrgb } from '../../images/colour/curves.js';
import { readProfile } from '../../images/colour/profile.js';
import type { Raster } from '../../images/types.js';
import { findHighlights } from '../../merge/sphere/highlights.js';
import type { Patch } from '../../merge/sphere/patch.js';
import { AS_LIGHT, type FrameAtHand, readFrame } from '../../pixels/read-frame.js';
import { currentToken } from '../../threads/token.js';
import { resample } from '../../pixels/resample/resample.js';

export { findOutline } from '../../merge/sphere/outline.js';
export { stoodStill } from '../../merge/sphere/steadiness.js';

/** A square of the reference frame, of which `step` pixels a side make one of a patch. */
export interface PatchGrid {
  left: number;
  top: number;
  side: number;
  step: number;
}

function cutPatch(source: Raster, motion: Motion, { left, top, side, step }: PatchGrid): Patch {
  const channels = source.channels < 3 ? 1 : 3;
  const width = side * step;
  const samples = new Float32Array(width * step * channels);
  const values = new Float32Array(new SharedArrayBuffer(4 * side * side));
  for (let row = 0; row < side; row++) {
    currentToken().check();
    const band = { width, height: step, channels, samples } as const;
    resample({ ...motion, source, filter: 'bicubic' }, band, { left, top: top + row * step });
    for (let at = 0; at < samples.length; at++) {
      const column = Math.floor(((at / channels) % width) / step);
      values[row * side + column]! += (samples[at] || 0) / (step * step * channels);
    }
  }
  return { side, values };
}

export async function readPatches(
  frame: FrameAtHand,
  motion: Motion,
  grid: PatchGrid,
): Promise<Record<'lying' | 'aligned', Patch>> {
  const { facts, raster } = await readFrame(frame, { development: AS_LIGHT });
  const [lying, aligned] = [cutPatch(raster, UNMOVED, grid), cutPatch(raster, motion, grid)];
  const toLight = (facts.profile && readProfile(facts.profile).curve) ?? decodeSrgb;
  for (const { values } of facts.tones === 'linear' ? [] : [lying, aligned])
    values.forEach((value, at) => (values[at] = toLight(Math.min(Math.max(value, 0), 1))));
  return { lying, aligned };
}

export const highlightsOf = (patches: Patch[], sphere: Sphere) =>
  findHighlights(patches, sphere, () => currentToken().check());
