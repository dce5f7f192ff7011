// How a job gets a whole frame: from the cache if it is there, and else from its file.
import type { Bands } from '../images/bands.js';
import type { FrameSource } from '../images/types.js';
import type { Development, ReadFrame } from './colour/develop.js';
import type { Levels } from './colour/levels.js';
import { factsOf, type FrameFacts, isSceneLight } from './frame-facts.js';
import { whole } from './geometry/rectangle.js';
import { type DecodeOptions, type OpenFrame, openFrame } from './open-frame.js';
import { readSamples, type Sheet } from './sheet.js';

/** A frame's own values, as the cache keeps them. */
export interface DecodedFrame extends FrameFacts {
  sheet: Sheet;
  levels: Levels;
}

export type FrameAtHand = FrameSource | DecodedFrame;

export const AS_SHOWN: Development = { balance: 'shot', isFinished: true };
export const AS_LIGHT: Development = { balance: 'daylight', isFinished: false };

type ReadOptions = DecodeOptions & { development?: Development };

async function developed(read: ReadFrame, development?: Development, levels?: Levels): Promise<ReadFrame> {
  if (!development || !isSceneLight(read.facts)) return read;
  return (await import('./colour/develop.js')).develop(read, development, levels);
}

export async function readOpenFrame(
  open: OpenFrame,
  { development, ...options }: ReadOptions,
): Promise<ReadFrame> {
  const facts = await factsOf(open);
  // Brightness alone cannot be developed.
  const raster = await open.decode(isSceneLight(facts) ? { keepsInks: options.keepsInks } : options);
  return developed({ facts, raster }, development);
}

export function readFrame(frame: FrameAtHand, options: ReadOptions = {}): Promise<ReadFrame> {
  if (!('sheet' in frame)) return openFrame(frame, (open) => readOpenFrame(open, options));
  const { sheet, levels, ...facts } = frame;
  const { width, height, channels } = sheet;
  const raster = { width, height, channels, samples: readSamples(sheet, whole(sheet)) };
  return developed({ facts, raster }, options.development, levels);
}

/** Gives every band with the file's own values, and how many of them are colours. RAW is given as light, balanced as shot. */
export async function readStoredValues(frame: FrameAtHand): Promise<{ bands: Bands; colours: number }> {
  const ofPicture = ({ raster }: ReadFrame) => ({ bands: raster, colours: raster.channels < 3 ? 1 : 3 });
  const options = { development: { ...AS_SHOWN, isFinished: false }, keepsInks: true };
  if ('sheet' in frame && !frame.header.layout) return ofPicture(await readFrame(frame, options));
  return openFrame(frame, async (open) =>
    open.header.layout
      ? { bands: await open.decodeBands(), colours: open.header.layout.colours }
      : ofPicture(await readOpenFrame(open, options)),
  );
}
