import { areaOf, type Size } from '../geometry/rectangle.js';
import { BRIGHTNESS, PyramidBuilder, type ChannelMix } from './build-pyramid.js';
import { contentOf } from './content.js';
import { layOutLevels, levelSizes, type PyramidLevel } from './levels.js';
import { valueRange, type Pixels } from './value-range.js';
import { reserve, type Shelf, writerOf } from '../cache/shelf.js';
import type { StoredFrame } from './stored-frame.js';

/** Above this, a plane is worth storing in the source's 8 bits, and colour at a lower resolution. */
const isLarge = (size: Size) => areaOf(size) > 4e6;
const MOST_COLOUR_HALVINGS = 2;

type Mixes = Record<'brightness' | 'blue' | 'red', ChannelMix>;
/** Brightness, and JPEG's colour differences about mid-gray. */
const FROM_RGB: Mixes = {
  brightness: BRIGHTNESS,
  blue: [-43, -85, 128, 32768],
  red: [128, -107, -21, 32768],
};
const FROM_YCBCR: Mixes = { brightness: [256, 0, 0, 0], blue: [0, 256, 0, 0], red: [0, 0, 256, 0] };

let builder: PyramidBuilder | undefined;

export interface StoreOptions {
  isLinear: boolean;
  viewing: boolean;
  /** Keep colour at full resolution, however large the frame is. */
  wholeColour?: boolean;
  shelf: Shelf;
  check(): void;
}

/** Reduces decoded pixels to what the solver and the viewer read. */
export function storeRaster(
  pixels: Pixels & { isYCbCr?: boolean },
  { isLinear, viewing, wholeColour, shelf, check }: StoreOptions,
): StoredFrame {
  const sizes = levelSizes(pixels);
  const isBytes = pixels.samples.BYTES_PER_ELEMENT === 1;
  const brightness = layOutLevels(sizes, 0, (size) => (isBytes && isLarge(size) ? 1 : 2));

  let byteLength = brightness.end;
  const colourLevels = (): (PyramidLevel | undefined)[] => {
    const skipped = sizes
      .slice(0, -1)
      .slice(0, wholeColour ? 0 : MOST_COLOUR_HALVINGS)
      .filter(isLarge)
      .map(() => undefined);
    const { levels, end } = layOutLevels(sizes.slice(skipped.length), byteLength, (size) =>
      isBytes && isLarge(size) ? 1 : 2,
    );
    byteLength = end;
    return [...skipped, ...levels];
  };
  const colour = viewing && pixels.channels >= 3 ? { blue: colourLevels(), red: colourLevels() } : undefined;

  const range = valueRange(pixels);
  const backing = reserve(shelf, byteLength);
  const write = writerOf({ backing });
  const mixes = pixels.isYCbCr ? FROM_YCBCR : FROM_RGB;
  const build = (mix: ChannelMix, levels: (PyramidLevel | undefined)[]) =>
    (builder ??= new PyramidBuilder()).build({ pixels, range, isLinear, mix, planes: levels, write, check });
  const hasHoles = build(mixes.brightness, brightness.levels);
  if (colour) {
    build(mixes.blue, colour.blue);
    build(mixes.red, colour.red);
  }
  return {
    width: pixels.width,
    height: pixels.height,
    levels: brightness.levels,
    content: contentOf(pixels),
    quantum: range.quantum,
    hasHoles,
    backing,
    byteLength,
    white: isLinear ? Math.sqrt(range.white - range.black) : range.white,
    displayGain: 1,
    ...(colour && { colour }),
  };
}

/** Drops the heap that this thread keeps from one frame to the next. */
export function releaseBuilder(): void {
  builder = undefined;
}
