import { AS_LIGHT, readFrame } from '#out/workers/pixels/read-frame.js';

/** Reads a file as the product does. RAW becomes linear sRGB, balanced for daylight unless the options say otherwise. */
export async function decodeFrame(source, options) {
  const { facts, raster } = await readFrame(source, { development: AS_LIGHT, ...options });
  return { info: facts, raster };
}
