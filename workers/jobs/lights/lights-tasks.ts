// What finding lights runs on pool threads.
import { type Motion, UNMOVED } from '../../../messages/alignment.js';
import type { FrameSource } from '../../../messages/frames.js';
import type { Sphere } from '../../../messages/lights.js';
import { cmykToRgb } from '../../images/cmyk-to-rgb.js';
import { openFrame } from '../../pixels/open-frame.js';
import { toneCurveOf } from '../../images/colour/profile.js';
import type { Raster } from '../../images/types.js';
import { findHighlights } from '../../merge/sphere/highlights.js';
import type { Patch } from '../../merge/sphere/patch.js';
import { decodeSrgb } from '../../images/colour/curves.js';
import { currentToken } from '../../threads/token.js';
import { resample } from '../../pixels/resample/resample.js';

export { findOutline } from '../../merge/sphere/outline.js';
export { stoodStill } from '../../merge/sphere/steadiness.js';
export { readSources } from '../../pixels/frame-facts.js';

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

export function readPatches(
  frame: FrameSource & Motion,
  grid: PatchGrid,
): Promise<Record<'lying' | 'aligned', Patch>> {
  return openFrame(frame, async ({ info, header, metadata, decode }) => {
    const decoded = await decode();
    const source = header.cmyk ? cmykToRgb(decoded) : decoded;
    const [lying, aligned] = [cutPatch(source, UNMOVED, grid), cutPatch(source, frame, grid)];
    const toLight = toneCurveOf((await metadata()).icc) ?? decodeSrgb;
    for (const { values } of info.depth === 'float32' ? [] : [lying, aligned])
      values.forEach((value, at) => (values[at] = toLight(Math.min(Math.max(value, 0), 1))));
    return { lying, aligned };
  });
}

export const highlightsOf = (patches: Patch[], sphere: Sphere) =>
  findHighlights(patches, sphere, () => currentToken().check());
