import { statfs } from 'node:fs/promises';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import type { FrameInfo } from '../../../messages/frames.js';
import { formatNamed } from '../../images/formats/list.js';
import { bytesPerPixel } from '../../images/samples.js';
import { newCounts, openShelf, type Shelf } from './shelf.js';

const MEGABYTE = 2 ** 20;
/** This is room for each core to decode a 24-megapixel JPEG, and for a dozen such frames beside. */
const USUAL_BYTES = (640 + 128 * availableParallelism()) * MEGABYTE;
/** The usual budget allows for a decoder that takes this many frames' worth. It grows for one that takes more. */
const USUAL_COPIES = 1.5;

export const bytesOfFrame = (frame: FrameInfo) => frame.width * frame.height * bytesPerPixel(frame);

/** The free bytes in the temporary folder, if the system tells. */
export async function temporaryRoom(): Promise<number> {
  const disk = await statfs(tmpdir()).catch(() => undefined);
  return disk?.blocks ? disk.bavail * disk.bsize : Infinity;
}

/** An engine's one allowance of memory. Decoders take their part first, and pixels that do not fit go to disk. */
export class Budget {
  readonly #total = newCounts(1);

  constructor(
    private readonly threads: number,
    private readonly bytes?: number,
  ) {}

  /** How many of the frames may be decoded at once, if each thread holds `further` frames' worth, and what room that leaves. */
  divide(frames: FrameInfo[], further = 0): { lanes: number; room: number } {
    let [working, unusual] = [1, 0];
    for (const frame of frames) {
      const { copies } = formatNamed(frame.format).cost;
      // A byte for each pixel goes to the pyramid or the overview that is being made.
      working = Math.max(working, bytesOfFrame(frame) * (copies + further) + frame.width * frame.height);
      unusual = Math.max(unusual, bytesOfFrame(frame) * (copies - USUAL_COPIES));
    }
    const budget = this.bytes ?? Math.min(USUAL_BYTES + this.threads * unusual, totalmem() / 2);
    // The runtime, the codecs and the solver's workspace come first.
    const free = budget - (200 + 16 * this.threads) * MEGABYTE;
    const lanes = Math.min(Math.max(Math.floor(free / working), 1), this.threads);
    return { lanes, room: free - lanes * working };
  }

  /** The default room suits what is made once decoding is over. */
  openShelf(room = this.divide([]).room): Shelf {
    return openShelf(room, this.#total);
  }
}
