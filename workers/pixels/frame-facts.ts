import { frameName, type FrameInfo, type FrameSource } from '../../messages/frames.js';
import type { Header } from '../images/formats/format.js';
import { openFrame } from '../images/open-frame.js';
import { primariesOf, toneCurveOf } from '../images/colour/profile.js';
import { exposureStops } from '../images/read-exposure.js';
import { type Table, tabulate } from './planes/arithmetic.js';
import { currentToken } from '../threads/token.js';

/** What a merge must know of a frame before it decodes it. */
export interface Source extends FrameInfo {
  name: string;
  header: Header;
  stops?: number;
  /** Its values are proportional to light. */
  isLinear: boolean;
  /** What its profile says of the light that its values stand for. */
  toneCurve?: Table;
  /** Equal for frames whose values mean the same colours; absent if nothing says what they mean. */
  colourSpace?: string;
}

export async function readSources(frames: FrameSource[], plainPages?: boolean): Promise<Source[]> {
  const sources: Source[] = [];
  for (const frame of frames) {
    currentToken().check();
    const source = await openFrame(frame, async ({ info, header, metadata }): Promise<Source> => {
      const { icc, ...rest } = await metadata();
      const curve = toneCurveOf(icc);
      const midGray = curve?.(0.5);
      return {
        ...info,
        place: plainPages ? undefined : info.place,
        name: frameName(frame),
        header,
        stops: exposureStops(rest),
        isLinear: midGray === undefined ? info.depth === 'float32' : Math.abs(midGray - 0.5) < 0.01,
        toneCurve: curve && tabulate(curve),
        colourSpace:
          icc && [...(primariesOf(icc)?.flat() ?? []), midGray ?? 0].map((each) => each.toFixed(2)).join(),
      };
    });
    sources.push(source);
  }
  return sources;
}
