import { basename } from 'node:path';
import type { Mark } from '../../images/mark.js';
import type { OutputFormat } from '../../images/types.js';
import type { OpenFrame } from '../../pixels/open-frame.js';
import { readOpenFrame } from '../../pixels/read-frame.js';
import type { CopiedFrame, ImageTask } from './image-task.js';

const hasOnlyBytes = (format: OutputFormat) => format === 'jpeg' || format === 'webp';

/** Gives a frame's picture for its copy, and the metadata that is true of those values. */
export async function readOriginal(open: OpenFrame, { format, illuminant }: ImageTask, keepsInks: boolean) {
  const development = { balance: illuminant, isFinished: hasOnlyBytes(format) };
  const { facts, raster, isDeveloped } = await readOpenFrame(open, { development, keepsInks });
  const metadata = await open.metadata();
  if (!isDeveloped) return { pixels: raster, original: metadata };
  const pngChunks = metadata.pngChunks?.filter(({ type }) => type.endsWith('Xt'));
  return {
    pixels: raster,
    original: { ...metadata, pngChunks, icc: facts.profile && Buffer.from(facts.profile) },
  };
}

export const markOfCopy = ({ path }: CopiedFrame): Mark => ({ copyOf: basename(path) });
