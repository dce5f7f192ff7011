// What recognising runs on a pool thread.
import { median } from '../../align/statistics.js';
import { currentToken } from '../../threads/token.js';
import type { StoredFrame } from '../../pixels/pyramid/stored-frame.js';
import { type Changes, measureChanges } from './changes.js';
import { glanceAt, meanOf } from './glance.js';
import { soundFrame } from './sound-frame.js';

const THUMBNAIL_PIXELS = 6000;
const PATCH_PIXELS = 40_000;
const DETAIL_PIXELS = 300_000;
/** Of 255. */
const BLANK_RANGE = 3;
/** Ratios of a frame's brightness to the usual one, and a share of the frames. */
const EQUALLY_BRIGHT = 1.1;
const MISHAP = 1.5;
const MANY = 0.7;

function glancesAt(frames: StoredFrame[], pixels: number) {
  return frames.map((frame) => {
    currentToken().check();
    return glanceAt(frame, pixels);
  });
}

export const findSoundFrame = (frames: StoredFrame[]) => soundFrame(glancesAt(frames, THUMBNAIL_PIXELS));

/** A frame that shows nothing, as with the cap on the lens, tells nothing. */
function withoutBlanks(frames: StoredFrame[]): StoredFrame[] {
  const glances = glancesAt(frames, THUMBNAIL_PIXELS);
  const shown = frames.filter((_, frame) => {
    const { values } = glances[frame]!;
    return values.some((value) => Math.abs(value - values[0]!) > BLANK_RANGE);
  });
  return shown.length >= 2 ? shown : frames;
}

/** A black or blown-out frame among many that are equally bright is an accident, and says nothing of the stack. */
function withoutMishaps(frames: StoredFrame[]): StoredFrame[] {
  const means = glancesAt(frames, THUMBNAIL_PIXELS).map(({ values }) => meanOf(values) + 1);
  const usual = median(means);
  const within = (ratio: number) =>
    frames.filter((_, frame) => Math.abs(Math.log(means[frame]! / usual)) < Math.log(ratio));
  return within(EQUALLY_BRIGHT).length >= MANY * frames.length ? within(MISHAP) : frames;
}

/** The frames are of one size. */
export function findChanges(all: StoredFrame[]): Changes {
  const frames = withoutMishaps(withoutBlanks(all));
  return measureChanges(
    glancesAt(frames, THUMBNAIL_PIXELS),
    glancesAt(frames, PATCH_PIXELS),
    glancesAt(frames, DETAIL_PIXELS),
  );
}
