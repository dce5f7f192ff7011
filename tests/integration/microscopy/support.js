import { findFrames } from '#out/workers/images/find-frames.js';
import { exported } from '../export/exporter.js';

/** Exports a file's pages where they are, or only those for which `keeps` holds. */
export async function copy(inputs, { settings, area, keeps = () => true, matrix } = {}) {
  const { frames } = await findFrames([inputs].flat());
  const kept = frames
    .filter((_, index) => keeps(index))
    .map((frame) => (matrix ? { ...frame, matrix } : frame));
  const { written, warnings } = await exported(kept, settings, { area });
  return { path: written[0], written, warnings };
}

export const CROP = { left: 4, top: 6, right: 44, bottom: 36 };
