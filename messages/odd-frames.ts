import type { Place } from './frames.js';

interface Size {
  width: number;
  height: number;
}

/** Frames that differ more than this in a side are taken for another resolution. */
const LARGEST_SIZE_RATIO = 1.25;

/** The short side first, since a frame may lie on its side. */
const sidesOf = ({ width, height }: Size) => [Math.min(width, height), Math.max(width, height)];

export const sizeText = ({ width, height }: Size) => `${width}x${height}`;

export function areOfOneSize(a: Size, b: Size): boolean {
  return sidesOf(a).every(
    (side, index) => Math.abs(Math.log(side / sidesOf(b)[index]!)) <= Math.log(LARGEST_SIZE_RATIO),
  );
}

/** A frame of the size that most have. Of equally many, the larger: the stray is more often a thumbnail. */
export function usualFrame<Frame extends Size>(frames: Frame[]): Frame | undefined {
  const bySize = new Map<string, { first: Frame; count: number }>();
  for (const frame of frames) {
    const { first = frame, count = 0 } = bySize.get(sizeText(frame)) ?? {};
    bySize.set(sizeText(frame), { first, count: count + 1 });
  }
  const area = ({ width, height }: Size) => width * height;
  return [...bySize.values()].sort((a, b) => b.count - a.count || area(b.first) - area(a.first))[0]?.first;
}

/** Those of the frames in use that cannot be aligned with most. A hyperstack's series may each have their own size. */
export function oddFrames<Frame extends { info?: Size; place?: Place; excluded: boolean }>(
  frames: Frame[],
): Frame[] {
  const plain = frames.filter(({ info, place, excluded }) => info && !place && !excluded);
  const usual = usualFrame(plain.map(({ info }) => info!));
  return plain.filter(({ info }) => !areOfOneSize(info!, usual!));
}
