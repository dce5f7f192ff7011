// What the store runs on pool threads.
import { detachWorkspace } from '../../align/workspace.js';
import { decodeFrame } from '../../images/decode-frame.js';
import { openFrame } from '../../images/open-frame.js';
import { loadSharp } from '../../images/sharp.js';
import { currentToken } from '../../threads/token.js';
import { type FrameInfo, type FrameSource, isTakenAsLinear } from '../../../messages/frames.js';
import { collectGarbage } from '../../images/collect-garbage.js';
import { screenConversion } from '../colour/screen-colours.js';
import { reserve, type FrameSpace } from './shelf.js';
import { releaseBuilder, storeRaster } from '../pyramid/store-raster.js';
import type { StoredFrame } from '../pyramid/stored-frame.js';

export { readHeader } from '../../images/read-header.js';

const WARM_UP_SIDE = 384;

export interface LoadOptions {
  space: FrameSpace;
  frameRoom: number;
  viewing: boolean;
}

export async function loadFrame(
  source: FrameSource,
  { space, frameRoom, viewing }: LoadOptions,
  wholeColour = false,
): Promise<{ info: FrameInfo; frame: StoredFrame }> {
  const token = currentToken();
  const { info, raster } = await decodeFrame(source, {
    preferGray: !viewing,
    preferYCbCr: true,
    forAligning: true,
  });
  const isLinear = isTakenAsLinear(info);
  const frame = storeRaster(raster, {
    isLinear,
    viewing,
    wholeColour,
    reserve: (bytes) => reserve(space, bytes, frameRoom),
    check: () => token.check(),
  });
  // A CMYK profile says nothing of the RGB that its inks were turned into.
  const icc =
    viewing &&
    (await openFrame(source, async ({ header, metadata }) => !header.cmyk && (await metadata()).icc).catch(
      () => undefined,
    ));
  return { info, frame: { ...frame, toScreen: icc ? screenConversion(icc, isLinear) : undefined } };
}

/** Decodes a JPEG of noise, so that the first frame finds sharp's threads started and its code optimised. */
export async function warmUpCodecs(): Promise<void> {
  const sharp = loadSharp();
  const noise = Uint8Array.from({ length: 3 * WARM_UP_SIDE ** 2 }, () => 256 * Math.random());
  const raw = { width: WARM_UP_SIDE, height: WARM_UP_SIDE, channels: 3 } as const;
  await sharp(await sharp(noise, { raw }).jpeg().toBuffer())
    .raw()
    .toBuffer();
}

export function releaseMemory(): void {
  releaseBuilder();
  detachWorkspace();
  collectGarbage();
}
