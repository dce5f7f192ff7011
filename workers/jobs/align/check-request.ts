import type { Size } from '../../align/geometry/rectangle.js';
import { InputError } from '../../images/errors.js';
import type { AlignSettings, Area } from '../../../messages/align-settings.js';
import { frameName, type FrameSource } from '../../../messages/frames.js';

const SHORTEST_SIDE = 16;
/** Frames that differ more than this in a side are taken for another resolution. */
const LARGEST_SIZE_RATIO = 1.25;

const sizeText = ({ width, height }: Size) => `${width}x${height}`;

/** The short side first, since a frame may lie on its side. */
const sidesOf = ({ width, height }: Size) => [Math.min(width, height), Math.max(width, height)];

function checkSize(frame: FrameSource & Size, reference: FrameSource & Size): void {
  if (Math.min(frame.width, frame.height) < SHORTEST_SIDE) {
    throw new InputError(
      `${frame.path} is ${sizeText(frame)}: a frame needs at least ${SHORTEST_SIDE} pixels a side.`,
    );
  }
  const ratios = sidesOf(frame).map((side, i) => side / sidesOf(reference)[i]!);
  if (ratios.some((ratio) => Math.max(ratio, 1 / ratio) > LARGEST_SIZE_RATIO)) {
    throw new InputError(
      `${frameName(frame)} is ${sizeText(frame)}, but ${frameName(reference)} is ${sizeText(reference)}: ` +
        'frames must be of nearly one size.',
    );
  }
}

function checkCrop({ left, top, right, bottom }: Area, reference: FrameSource & Size): void {
  const crop = `The crop ${left},${top},${right},${bottom}`;
  if (right > reference.width || bottom > reference.height) {
    throw new InputError(
      `${crop} lies outside the image: ${frameName(reference)} is ${sizeText(reference)}.`,
    );
  }
  if (Math.min(right - left, bottom - top) < SHORTEST_SIDE) {
    throw new InputError(`${crop} is too small: it needs at least ${SHORTEST_SIDE} pixels a side.`);
  }
}

/** Throws what is wrong with aligning these frames so, and otherwise returns the frame that the areas refer to. */
export function checkRequest(frames: (FrameSource & Size)[], { reference, crop }: AlignSettings): Size {
  const [first] = frames;
  if (frames.length < 2) {
    const found = first ? `there is only one: ${first.path}` : 'there are none';
    throw new InputError(`Aligning needs at least two images, but ${found}.`);
  }
  const origin = reference === 'auto' ? first : frames[reference];
  if (!origin) {
    throw new InputError(
      `The reference is frame ${Number(reference) + 1}, but there are only ${frames.length}.`,
    );
  }
  for (const frame of [origin, ...frames]) checkSize(frame, origin);
  if (crop) checkCrop(crop, origin);
  return { width: origin.width, height: origin.height };
}
