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

function darken(raster: Raster, stops: number): Raster {
  const gain = 2 ** -stops;
  const samples = new Float32Array(raster.samples);
  for (let at = 0; at < samples.length; at++)
    samples[at] = samples[at]! > 0 ? Math.min(samples[at]! * gain, 1) : 0;
  return { ...raster, samples };
}

/** Writes a linear DNG. Even floats are uncompressed, because LibRaw is often built without zlib, as ours is. */
export async function writeDng(file: FileHandle, picture: DngPicture): Promise<void> {
  const { width, height, depth, metadata, render } = picture;
  const form = { width, height, layout: plainLayout(picture) };
  if (pageBytes(form) >= 2 ** 32) throw tooLarge();
  const stops = depth === 'float32' ? stopsAboveWhite(picture) : 0;
  const page: TiffPage = {
    ...form,
    deflated: false,
    // RawTherapee guesses the packing from the first strip's length, and guesses wrong at some heights.
    oneStrip: true,
    metadata: { tags: tidyTags(picture), xmp: metadata.xmp, iptc: metadata.iptc },
    ownFields: dngFields(picture, stops),
    render: depth === 'float32' ? (top, rows) => darken(render(top, rows), stops) : render,
  };
  // The tags can tip a file that is just under the limit into BigTIFF, which few developers read.
  if (await writeTiff(file, [async () => page])) throw tooLarge();
}
