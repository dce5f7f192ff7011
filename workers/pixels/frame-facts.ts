import { frameName, type FrameInfo } from '../../messages/frames.js';
import type { Header, Metadata } from '../images/formats/format.js';
import { exposureStops } from '../images/read-exposure.js';
import type { OpenFrame } from './open-frame.js';

/** All that is known of a frame before it is decoded. */
export interface FrameFacts extends FrameInfo {
  stamp: string;
  name: string;
  header: Header;
  /** The exposure in stops from any origin, if EXIF tells it. */
  stops?: number;
  /** The ICC profile that says what the decoded values mean. */
  profile?: Uint8Array;
  /** Whether the values are ready for a screen, proportional to light, or on a curve that goes beyond white. */
  tones: 'display' | 'linear' | 'hdr';
}

/** A curve that gives the middle value its own light within this is a straight line. */
const STRAIGHT = 0.01;

/** The one rule for what is linear: a profile's curve decides, and without one, RAW and floats are. */
async function coloursOf(
  { icc, pngChunks }: Metadata,
  header: Header,
): Promise<Pick<FrameFacts, 'profile' | 'tones'>> {
  const usual = header.sensor || header.depth === 'float32' ? 'linear' : 'display';
  const codes = pngChunks?.find(({ type }) => type === 'cICP')?.data;
  // A CMYK profile says nothing of the RGB that its inks are turned into.
  if (header.cmyk || !(icc || codes)) return { tones: usual };
  const { profileOfCodes, readProfile } = await import('../images/colour/profile.js');
  const profile = (codes && profileOfCodes(codes[0]!, codes[1]!)) ?? icc;
  const { curve, isHdr } = profile ? readProfile(profile) : {};
  if (isHdr) return { profile, tones: 'hdr' };
  return { profile, tones: !curve ? usual : Math.abs(curve(0.5) - 0.5) < STRAIGHT ? 'linear' : 'display' };
}

export async function factsOf({ info, stamp, header, metadata }: OpenFrame): Promise<FrameFacts> {
  const read = await metadata();
  return {
    ...info,
    stamp,
    name: frameName(info),
    header,
    stops: exposureStops(read),
    ...(await coloursOf(read, header)),
  };
}

/** RAW and HDR frames hold a scene's light, which needs a display curve before it looks like a photograph. */
export const isSceneLight = ({ header, tones }: FrameFacts) => header.sensor !== undefined || tones === 'hdr';
