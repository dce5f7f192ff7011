import { findFrames } from '../../images/find-frames.js';
import { isHeaderCostly, readHeader } from '../../images/read-header.js';

/** The slowest forms of this size decode in about a tenth of a second. */
const SMALL_PIXELS = 2_500_000;
const FEW_FRAMES = 200;

/** Whether the frames are few and each decodes quickly. A stack that will be refused for its headers is. */
export async function hasOnlySmallFrames(inputs: string[]): Promise<boolean> {
  try {
    const { frames } = await findFrames(inputs);
    if (frames.length > FEW_FRAMES) return false;
    for (const source of frames) {
      if (await isHeaderCostly(source)) return false;
      const { width, height } = await readHeader(source);
      if (width * height > SMALL_PIXELS) return false;
    }
  } catch {
    // The find or load job meets the same fault, and reports it before anything is decoded.
  }
  return true;
}
