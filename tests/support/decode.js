import { openFrame } from '#out/workers/pixels/open-frame.js';
import { AS_LIGHT, readOpenFrame } from '#out/workers/pixels/read-frame.js';

/** Reads a file as the product does. RAW becomes linear sRGB, balanced for daylight unless the options say otherwise. */
export const decodeFrame = (source, options) =>
  openFrame(source, async (open) => ({
    info: open.info,
    raster: (await readOpenFrame(open, { development: AS_LIGHT, ...options })).raster,
  }));
