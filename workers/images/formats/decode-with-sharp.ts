import type { Sharp } from 'sharp';
import { bytesPerPixel, SAMPLE_ARRAYS, viewSamples } from '../samples.js';
import { loadSharp } from '../sharp.js';
import type { Raster } from '../types.js';
import { type Header, uprightSize } from './format.js';

export const SHARP_DEPTHS = { uint8: 'uchar', uint16: 'ushort', float32: 'float' } as const;

/** By orientation. sharp mirrors before it rotates. */
const CLOCKWISE = [0, 0, 0, 180, 180, 270, 90, 90, 270];
const MIRRORED = [2, 4, 5, 7];

/** The name under which libvips holds such pixels; asking for any other would convert them. */
export function colourspaceOf({
  depth,
  channels,
  cmyk,
}: Pick<Header, 'depth' | 'channels' | 'cmyk'>): string {
  if (cmyk) return 'cmyk';
  if (depth === 'uint16') return channels < 3 ? 'grey16' : 'rgb16';
  return channels < 3 ? 'b-w' : 'srgb';
}

export function openWithSharp(bytes: Uint8Array): Sharp {
  return loadSharp()(bytes, { ignoreIcc: true, limitInputPixels: false, failOn: 'warning', unlimited: true });
}

/** Upright pixels with the file's own values. */
export async function decodeWithSharp(
  bytes: Uint8Array,
  header: Header,
  colourspace = colourspaceOf(header),
): Promise<Raster> {
  const { depth, channels, orientation } = header;
  const size = uprightSize(header);
  const decode = async (channel?: 0 | 1) => {
    const image = openWithSharp(bytes).toColourspace(colourspace);
    if (header.cmyk) image.pipelineColourspace('cmyk');
    if (orientation > 1) image.flop(MIRRORED.includes(orientation)).rotate(CLOCKWISE[orientation]);
    if (channel !== undefined) image.extractChannel(channel);
    const data = await image.raw({ depth: SHARP_DEPTHS[depth] }).toBuffer();
    const pixelBytes = bytesPerPixel({ depth, channels: channel === undefined ? channels : 1 });
    if (data.length !== size.width * size.height * pixelBytes) throw new Error('its pixels belie its header');
    return viewSamples(data, depth);
  };
  if (channels !== 2 || colourspace !== 'b-w') return { ...size, channels, samples: await decode() };

  // sharp's raw output drops the alpha of such gray images.
  const samples = new SAMPLE_ARRAYS[depth](size.width * size.height * 2);
  for (const channel of [0, 1] as const) {
    const plane = await decode(channel);
    for (let pixel = 0; pixel < plane.length; pixel++) samples[2 * pixel + channel] = plane[pixel]!;
  }
  return { ...size, channels, samples };
}
