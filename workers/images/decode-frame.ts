import { cmykToRgb } from './cmyk-to-rgb.js';
import { type DecodeOptions, openFrame } from './open-frame.js';
import type { FrameInfo, FrameSource, Raster } from './types.js';

/** The samples may lie in a decoder's memory: copy from them, but never transfer them to another thread. */
export function decodeFrame(
  source: FrameSource,
  options?: DecodeOptions,
): Promise<{ info: FrameInfo; raster: Raster }> {
  return openFrame(source, async ({ info, header, decode }) => {
    const raster = await decode(options);
    return { info, raster: header.cmyk ? cmykToRgb(raster) : raster };
  });
}
