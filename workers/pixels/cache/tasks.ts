// What the cache runs on pool threads.
import type { FrameSource } from '../../../messages/frames.js';
import { pickBands } from '../../images/bands.js';
import { collectGarbage } from '../../images/collect-garbage.js';
import { depthOf, FULL_SCALE } from '../../images/samples.js';
import { loadSharp } from '../../images/sharp.js';
import type { Raster } from '../../images/types.js';
import { currentToken } from '../../threads/token.js';
import { measureLevels } from '../colour/levels.js';
import { factsOf, type FrameFacts } from '../frame-facts.js';
import { whole } from '../geometry/rectangle.js';
import { type OpenFrame, openFrame } from '../open-frame.js';
import { releaseHeap } from '../planes/heap.js';
import { releaseBuilder, storeRaster } from '../pyramid/store-raster.js';
import type { StoredFrame } from '../pyramid/stored-frame.js';
import { AS_SHOWN, type DecodedFrame, type FrameAtHand, readFrame } from '../read-frame.js';
import { newSheet, writeSamples } from '../sheet.js';
import type { Shelf } from './shelf.js';

const WARM_UP_SIDE = 384;

/**
 * Which of a frame's values are kept. `stored` are gray values as the file has them, whatever colours it shows them
 * in. `gray` is only the brightness of 8-bit colour, a third to keep and resample; `linear-gray` takes it as light.
 */
export type Variant = 'whole' | 'stored' | 'gray' | 'linear-gray';

export async function readFacts(sources: FrameSource[]): Promise<FrameFacts[]> {
  const all: FrameFacts[] = [];
  for (const source of sources) {
    currentToken().check();
    const facts = await openFrame(source, factsOf);
    // A long stack then holds its profile once.
    const earlier = all.at(-1)?.profile;
    if (earlier && facts.profile && Buffer.compare(earlier, facts.profile) === 0) facts.profile = earlier;
    all.push(facts);
  }
  return all;
}

async function decodeVariant(open: OpenFrame, { profile }: FrameFacts, variant: Variant): Promise<Raster> {
  const { layout } = open.header;
  if (variant === 'stored' && layout?.colours === 1) {
    const type = layout.type === 'uint8' || layout.type === 'uint16' ? layout.type : 'float32';
    return pickBands(await open.decodeBands(), [0], type) as Raster;
  }
  const raster = await open.decode();
  if (variant !== 'gray' && variant !== 'linear-gray') return raster;
  return (await import('../colour/to-gray.js')).toGray(raster, variant === 'linear-gray', profile);
}

export async function decodeFrame(
  facts: FrameFacts,
  variant: Variant,
  shelf: Shelf,
): Promise<Pick<DecodedFrame, 'sheet' | 'levels'>> {
  const raster = await openFrame(facts, (open) => decodeVariant(open, facts, variant));
  currentToken().check();
  const sheet = newSheet(shelf, { ...raster, depth: depthOf(raster.samples) });
  writeSamples(sheet, whole(sheet), raster.samples);
  return { sheet, levels: measureLevels(raster, facts.header.sensor) };
}

/** A viewer's pyramid has colour. With `wholeColour` that is at full resolution, however large the frame is. */
export async function makePyramid(
  frame: FrameAtHand,
  shelf: Shelf,
  { viewing, wholeColour }: { viewing: boolean; wholeColour?: boolean },
): Promise<StoredFrame> {
  const token = currentToken();
  const luma = viewing ? 'with-colour' : 'alone';
  const { facts, raster, isDeveloped } = await readFrame(frame, {
    luma,
    forAligning: true,
    development: AS_SHOWN,
  });
  const isLinear = facts.tones === 'linear' && facts.depth !== 'uint8';
  const stored = storeRaster(raster, { isLinear, viewing, wholeColour, shelf, check: () => token.check() });
  if (!viewing) return stored;
  const { screenConversion } = await import('../colour/screen-colours.js');
  const screenWhite = isDeveloped ? FULL_SCALE[facts.depth] : undefined;
  return { ...stored, screenWhite, toScreen: screenConversion(facts.profile, isLinear) };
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
  releaseHeap();
  collectGarbage();
}
