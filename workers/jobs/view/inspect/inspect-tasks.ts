// What runs on the thread that looks into the originals for the viewer.
import type { Values } from '../../../../messages/inspect.js';
import type { Look } from '../../../../messages/look.js';
import type { ViewImage } from '../../../../messages/view.js';
import type { Bands, Samples } from '../../../images/bands.js';
import { applyLook } from '../../../merge/look/look.js';
import { reserve, type Shelf } from '../../../pixels/cache/shelf.js';
import { type Rectangle, type Size, whole } from '../../../pixels/geometry/rectangle.js';
import { withScratch } from '../../../pixels/planes/heap.js';
import { readPlanes, samplesOf } from '../../../pixels/planes/transfer.js';
import { type FrameAtHand, readStoredValues } from '../../../pixels/read-frame.js';
import { readMask } from '../../../pixels/read-mask.js';
import { readSamples, type Sheet } from '../../../pixels/sheet.js';
import { move } from '../../../threads/packet.js';
import type { KeptPage } from '../kept-picture.js';
import { lookFor, placesOf } from '../shaders.js';
import { locate, type Whereabouts } from './locate.js';
import { histogramOf } from './measure.js';

export { collectGarbage } from '../../../images/collect-garbage.js';
export { makePyramid } from '../../../pixels/cache/tasks.js';

const MASK_SIDE = 900;

/** Puts a frame's values, as its file holds them, where the engine can read them at once. */
export async function shareValues(frame: FrameAtHand, shelf: Shelf): Promise<Bands & Omit<Values, 'pixel'>> {
  const { bands, colours } = await readStoredValues(frame);
  const Like = bands.samples.constructor as new (buffer: unknown) => Samples;
  const samples = new Like(reserve(shelf, bands.samples.byteLength));
  samples.set(bands.samples);
  return { ...bands, samples, ...histogramOf(bands, colours) };
}

/** A bracket is measured with its look, in samples of this `depth`, as an ordinary picture would hold it. */
export function mergedValues(
  page: KeptPage,
  { point, look = {} }: Whereabouts & { look?: Look },
  depth: 'uint8' | 'uint16',
): Values {
  const { draft, levels, isWhole, lookInput } = page;
  const colours = draft.channels < 3 ? 1 : 3;
  const prepared = lookFor(page, look);
  const read = (sheet: Sheet, area: Rectangle, step: number) =>
    lookInput
      ? withScratch(() => {
          const planes = readPlanes(sheet, area);
          if (prepared) applyLook(planes.slice(0, colours), prepared, placesOf({ ...area, step }));
          return samplesOf(planes, depth).slice();
        })
      : readSamples(sheet, area);

  const facts = histogramOf(
    { ...draft, samples: read(draft, whole(draft), 2 ** (levels.length - 1)) },
    colours,
  );
  const pixel = isWhole && locate({ point }, levels[0]!);
  if (!pixel) return facts;
  const area = { left: pixel.x, top: pixel.y, width: 1, height: 1 };
  const light = lookInput?.isLight ? Array.from(readSamples(levels[0]!, area)).slice(0, colours) : undefined;
  return { ...facts, pixel: { ...pixel, samples: Array.from(read(levels[0]!, area, 1)), light } };
}

export async function drawMask(path: string, reference: Size): Promise<ViewImage> {
  const { allowed } = await readMask(path, reference);
  const step = Math.ceil(Math.max(reference.width, reference.height) / MASK_SIDE);
  const [width, height] = [Math.ceil(reference.width / step), Math.ceil(reference.height / step)];
  const pixels = new Uint8ClampedArray(4 * width * height);
  for (let y = 0, at = 3; y < height; y++) {
    const row = Math.floor(((y + 0.5) * reference.height) / height) * reference.width;
    for (let x = 0; x < width; x++, at += 4)
      pixels[at] = allowed[row + Math.floor(((x + 0.5) * reference.width) / width)] ? 0 : 255;
  }
  return { width, height, pixels: move(pixels) };
}
