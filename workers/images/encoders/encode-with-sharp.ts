import type { Sharp } from 'sharp';
import { plainLayout } from '../bands.js';
import { bytesOf } from '../byte-source.js';
import { colourspaceOf, openWithSharp } from '../formats/decode-with-sharp.js';
import { loadSharp } from '../sharp.js';
import { encodeDirectory, encodeSignature, PLAIN_LAYOUT } from '../tiff/encode-directory.js';
import { type Picture, renderPicture } from './picture.js';
import { pixelFields } from './tiff-fields.js';

/** The picture's pixels as sharp's input, set to pass through unconverted. */
export function pixelsForSharp(picture: Picture): Sharp {
  const { width, height, channels, samples } = renderPicture(picture);
  if (!picture.cmyk) {
    const input = loadSharp()(samples, { raw: { width, height, channels }, limitInputPixels: false });
    return input.toColourspace(colourspaceOf(picture));
  }
  // sharp takes four raw channels for RGB and alpha, so inks reach it as a TIFF file.
  const strips = { rows: height, offsets: [8], lengths: [samples.byteLength], deflated: false };
  const end = 8 + samples.byteLength;
  const directory = encodeDirectory(
    pixelFields({ width, height, layout: plainLayout(picture) }, strips, PLAIN_LAYOUT),
    end,
    PLAIN_LAYOUT,
  ).bytes;
  const tiff = Buffer.concat([encodeSignature(end, PLAIN_LAYOUT), bytesOf(samples), directory]);
  return openWithSharp(tiff).pipelineColourspace('cmyk').toColourspace('cmyk');
}
