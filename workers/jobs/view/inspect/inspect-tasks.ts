// What runs on the thread that looks into the originals for the viewer.
import type { FrameSource } from '../../../../messages/frames.js';
import type { Question, Values } from '../../../../messages/inspect.js';
import type { ViewImage } from '../../../../messages/view.js';
import { type Size, whole } from '../../../pixels/geometry/rectangle.js';
import { sampleField } from '../../../pixels/geometry/sample-field.js';
import type { Bands } from '../../../images/bands.js';
import { collectGarbage } from '../../../images/collect-garbage.js';
import { openFrame } from '../../../pixels/open-frame.js';
import { move } from '../../../threads/packet.js';
import { readMask } from '../../../pixels/read-mask.js';
import { readSamples } from '../../../pixels/planes/sheet.js';
import type { KeptPage } from '../kept-picture.js';
import { createFrameSpace } from '../../../pixels/cache/shelf.js';
import type { StoredFrame } from '../../../pixels/pyramid/stored-frame.js';
import { loadFrame } from '../../../pixels/cache/tasks.js';
import { histogramOf } from './measure.js';

const MASK_SIDE = 900;

type Place = Pick<Extract<Question, { about: 'values' }>, 'point' | 'motion'>;

/** The last frame that was asked about, so that the pointer can move over it. */
let held: { key: number; bands: Bands; facts: Omit<Values, 'pixel'> } | undefined;

function locate({ point, motion }: Place, { width, height }: Size): { x: number; y: number } | undefined {
  if (!point) return undefined;
  let [x, y] = point;
  if (motion) {
    const shifts =
      motion.field && sampleField(motion.field, { left: x, top: y, step: 1, width: 1, height: 1 });
    const [u, v, w] = motion.matrix.map(
      ([a, b, c]) => a * (x + (shifts?.x[0] ?? 0)) + b * (y + (shifts?.y[0] ?? 0)) + c,
    );
    [x, y] = [Math.round(u! / w!), Math.round(v! / w!)];
  }
  return x >= 0 && y >= 0 && x < width && y < height ? { x, y } : undefined;
}

/** As the file holds them. `key` changes when the file does. */
export async function frameValues(source: FrameSource, key: number, place: Place): Promise<Values> {
  if (held?.key !== key) {
    held = undefined;
    held = await openFrame(source, async ({ header, decode, decodeBands }) => {
      const bands = await (header.layout ? decodeBands() : decode());
      return {
        key,
        bands,
        facts: histogramOf(bands, header.layout?.colours ?? (bands.channels < 3 ? 1 : 3)),
      };
    });
  }
  const { bands, facts } = held;
  const pixel = locate(place, bands);
  if (!pixel) return facts;
  const at = (pixel.y * bands.width + pixel.x) * bands.channels;
  return {
    ...facts,
    pixel: { ...pixel, samples: Array.from(bands.samples.subarray(at, at + bands.channels)) },
  };
}

export function mergedValues({ draft, levels, isWhole }: KeptPage, { point }: Place): Values {
  const facts = histogramOf(
    { ...draft, samples: readSamples(draft, whole(draft)) },
    draft.channels < 3 ? 1 : 3,
  );
  const pixel = isWhole && locate({ point }, levels[0]!);
  if (!pixel) return facts;
  const samples = readSamples(levels[0]!, { left: pixel.x, top: pixel.y, width: 1, height: 1 });
  return { ...facts, pixel: { ...pixel, samples: Array.from(samples) } };
}

export async function loadInWholeColour(source: FrameSource): Promise<StoredFrame> {
  const options = { space: createFrameSpace('it is kept in memory'), frameRoom: Infinity, viewing: true };
  return (await loadFrame(source, options, true)).frame;
}

export async function drawMask(path: string, reference: Size): Promise<ViewImage> {
  const { allowed } = (await readMask(path, reference))!;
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

export function releaseOriginal(): void {
  held = undefined;
  collectGarbage();
}
