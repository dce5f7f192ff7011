import type { Sharp } from 'sharp';
import { interleave } from '../rearrange.js';
import { bytesPerPixel, viewSamples } from '../samples.js';
import { loadSharp } from '../sharp.js';
import type { Raster } from '../types.js';
import { type Header, uprightSize } from './format.js';

const SHARP_DEPTHS = { uint8: 'uchar', uint16: 'ushort', float32: 'float' } as const;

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

interface Selection {
  colourspace?: string;
  /** Decode this channel only. */
  channel?: 0 | 1;
}

/** Upright pixels with the file's own values. */
export async function decodeWithSharp(
  bytes: Uint8Array,
  header: Header,
  { colourspace = colourspaceOf(header), channel }: Selection = {},
): Promise<Raster> {
  const { depth, orientation } = header;
  const { width, height } = uprightSize(header);
  const channels = channel === undefined ? header.channels : 1;
  if (channels === 2 && colourspace === 'b-w') {
    // sharp's raw output drops the alpha of such gray images.
    const plane = (each: 0 | 1) => decodeWithSharp(bytes, header, { colourspace, channel: each });
    return interleave([await plane(0), await plane(1)]);
  }
  const image = openWithSharp(bytes).toColourspace(colourspace);
  if (header.cmyk) image.pipelineColourspace('cmyk');
  if (orientation > 1) image.flop(MIRRORED.includes(orientation)).rotate(CLOCKWISE[orientation]);
  if (channel !== undefined) image.extractChannel(channel);
  const data = await image.raw({ depth: SHARP_DEPTHS[depth] }).toBuffer();
  if (data.length !== width * height * bytesPerPixel({ depth, channels })) {
    throw new Error('its pixels do not match its header');
  }
  return { width, height, channels, samples: viewSamples(data, depth) };
}
