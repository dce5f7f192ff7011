import type { Size } from '../../pixels/geometry/rectangle.js';
import { InputError } from '../../images/errors.js';
import type { AlignSettings, Area } from '../../../messages/align-settings.js';
import { frameName, type FrameSource } from '../../../messages/frames.js';
import { areOfOneSize, sizeText, usualFrame } from '../../../messages/odd-frames.js';

const SHORTEST_SIDE = 16;

function checkSize(frame: FrameSource & Size, reference: FrameSource & Size): void {
  if (Math.min(frame.width, frame.height) < SHORTEST_SIDE) {
    throw new InputError(
      `${frame.path} is ${sizeText(frame)}: a frame needs at least ${SHORTEST_SIDE} pixels a side.`,
    );
  }
  if (!areOfOneSize(frame, reference)) {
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
  // The one that is blamed is the odd one out, even if that is the reference.
  const usual = usualFrame(frames)!;
  for (const frame of frames) checkSize(frame, areOfOneSize(origin, usual) ? origin : usual);
  if (crop) checkCrop(crop, origin);
  return { width: origin.width, height: origin.height };
}
