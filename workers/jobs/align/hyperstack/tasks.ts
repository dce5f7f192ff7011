// What aligning a hyperstack runs on pool threads.
import { frameName, type FrameInfo } from '../../../../messages/frames.js';
import { readFrame } from '../../../pixels/read-frame.js';
import { InputError } from '../../../images/errors.js';
import { currentToken } from '../../../threads/token.js';
import type { Shelf } from '../../../pixels/cache/shelf.js';
import { storeRaster } from '../../../pixels/pyramid/store-raster.js';
import type { StoredFrame } from '../../../pixels/pyramid/stored-frame.js';
import { addChannel, addSlice, polarityOf, probe, toSixteenBits } from './projection.js';

const PROBES = 200_000;

export interface Channel {
  slices: FrameInfo[];
  polarity: number;
}

async function decode(page: FrameInfo) {
  currentToken().check();
  return (await readFrame(page, { forAligning: true })).raster;
}

export async function findPolarity(slices: FrameInfo[]): Promise<number> {
  const probes = [];
  for (const slice of slices) probes.push(probe(await decode(slice), PROBES / slices.length));
  return polarityOf(probes.flat());
}

export async function projectPoint(channels: Channel[], shelf: Shelf): Promise<StoredFrame> {
  const first = channels[0]!.slices[0]!;
  const { width, height } = first;
  const sum = new Float32Array(width * height);
  const strongest = new Float32Array(width * height);
  for (const { slices, polarity } of channels) {
    strongest.fill(-Infinity);
    for (const slice of slices) {
      const raster = await decode(slice);
      if (raster.width !== width || raster.height !== height) {
        throw new InputError(
          `${frameName(slice)} and ${frameName(first)} are of one time point, but not of one size.`,
        );
      }
      addSlice(strongest, raster, polarity);
    }
    addChannel(sum, strongest);
  }
  return storeRaster(
    { width, height, channels: 1, samples: toSixteenBits(sum) },
    {
      isLinear: false,
      viewing: false,
      shelf,
      check: () => currentToken().check(),
    },
  );
}
