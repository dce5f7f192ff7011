import type { FileHandle } from 'node:fs/promises';
import { plainLayout } from '../bands.js';
import { unsupported } from '../errors.js';
import type { Raster } from '../types.js';
import { dngFields, tidyTags } from './dng-fields.js';
import type { DngPicture } from './dng-picture.js';
import { pageBytes, writeTiff } from './tiff.js';
import type { TiffPage } from './tiff-fields.js';

export type { DngPicture };

const SURVEY_ROWS = 64;

const tooLarge = () => unsupported('a DNG file of 4 GB or more is', 'save the picture as TIFF');

/** Developers clip at 1, so floats are stored darker by this many stops. Whole stops round nothing. */
function stopsAboveWhite({ height, render }: DngPicture): number {
  let peak = 1;
  for (let top = 0; top < height; top += SURVEY_ROWS) {
    const { samples } = render(top, Math.min(SURVEY_ROWS, height - top));
    for (let at = 0; at < samples.length; at++) {
      if (samples[at]! > peak && samples[at]! < Infinity) peak = samples[at]!;
    }
  }
  return Math.ceil(Math.log2(peak));
}

function darken(raster: Raster, stops: number, asIntegers: boolean): Raster {
  const [gain, white, rounding] = asIntegers ? [65535 * 2 ** -stops, 65535, 0.5] : [2 ** -stops, 1, 0];
  const samples = new (asIntegers ? Uint16Array : Float32Array)(raster.samples.length);
  for (let at = 0; at < samples.length; at++)
    samples[at] = raster.samples[at]! > 0 ? Math.min(raster.samples[at]! * gain, white) + rounding : 0;
  return { ...raster, samples };
}

/** Writes a linear DNG. Even floats are uncompressed, because LibRaw is often built without zlib, as ours is. */
export async function writeDng(file: FileHandle, picture: DngPicture): Promise<void> {
  const { width, height, depth, asIntegers = false, metadata, render } = picture;
  const form = { width, height, layout: plainLayout({ ...picture, depth: asIntegers ? 'uint16' : depth }) };
  if (pageBytes(form) >= 2 ** 32) throw tooLarge();
  const stops = depth === 'float32' ? stopsAboveWhite(picture) : 0;
  const page: TiffPage = {
    ...form,
    deflated: false,
    // RawTherapee guesses the packing from the first strip's length, and guesses wrong at some heights.
    oneStrip: true,
    metadata: { tags: tidyTags(picture), xmp: metadata.xmp, iptc: metadata.iptc },
    ownFields: dngFields(picture, stops),
    render: depth === 'float32' ? (top, rows) => darken(render(top, rows), stops, asIntegers) : render,
  };
  // The tags can tip a file that is just under the limit into BigTIFF, which few developers read.
  if (await writeTiff(file, [async () => page])) throw tooLarge();
}
