import type { Header, Metadata } from '../formats/format.js';
import { bytesPerPixel, SAMPLE_ARRAYS } from '../samples.js';
import type { Raster } from '../types.js';

/** An image to be written. Its pixels are made when an encoder asks for them. */
export interface Picture extends Omit<Header, 'orientation' | 'layout' | 'bits' | 'sensor'> {
  metadata: Metadata;
  render(target: Raster): void;
}

const KEEP_MS = 1000;

let spare: ArrayBuffer | undefined;
let release: NodeJS.Timeout | undefined;

/**
 * The picture's pixels, valid until the next call on this thread. Their memory is used again while an export
 * lasts, as touching fresh memory costs as much as encoding a JPEG.
 */
export function renderPicture(picture: Picture): Raster {
  const { width, height, channels, depth } = picture;
  const bytes = width * height * bytesPerPixel(picture);
  const buffer = spare && spare.byteLength >= bytes ? spare : new ArrayBuffer(bytes);
  spare = buffer;
  const raster = {
    width,
    height,
    channels,
    samples: new SAMPLE_ARRAYS[depth](buffer, 0, width * height * channels),
  };
  try {
    picture.render(raster);
  } finally {
    clearTimeout(release);
    release = setTimeout(() => (spare = undefined), KEEP_MS).unref();
  }
  return raster;
}
