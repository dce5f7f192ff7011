import type { JobContext } from '../job-context.js';
import type { Alignment, Matrix } from '../../../messages/alignment.js';
import { frameName, type FrameSource } from '../../../messages/frames.js';

/** By how many quarters each EXIF orientation turns the stored pixels clockwise. The others mirror them. */
const TAG_QUARTERS: Record<number, number> = { 1: 0, 6: 1, 3: 2, 8: 3 };
const NAMED_FRAMES = 3;

function quartersOf([[a, b], [c, d]]: Matrix): number {
  return Math.round(Math.atan2(c - b, a + d) / (Math.PI / 2)) & 3;
}

function turnedBack(frames: FrameSource[]): string {
  const names = frames.slice(0, NAMED_FRAMES).map(frameName).join(', ');
  const more = frames.length > NAMED_FRAMES ? ` and ${frames.length - NAMED_FRAMES} more` : '';
  return (
    `${names}${more}: turned by an orientation tag that differs from the reference's, ` +
    'as when a camera points straight down. The alignment undoes that.'
  );
}

/** Warns of frames that only their orientation tag had turned, and names the tag where it may be why a frame is flagged. */
export async function explainTags(
  { cache, token, report }: JobContext,
  sources: FrameSource[],
  alignment: Alignment,
): Promise<Alignment> {
  const odd = [...alignment.frames.entries()].filter(
    ([, { status, matrix }]) => status !== 'aligned' || quartersOf(matrix) !== 0,
  );
  if (odd.length === 0) return alignment;
  const asked = [alignment.reference, ...odd.map(([index]) => index)].map((index) => sources[index]!);
  // A file may have gone since it was loaded.
  const facts = await cache.facts(asked, token).catch(() => []);
  const [usual, ...tags] = facts.map(({ header }) => header.orientation);

  const frames = [...alignment.frames];
  const turned: FrameSource[] = [];
  odd.forEach(([index, frame], i) => {
    const tag = tags[i];
    if (!tag || !usual || tag === usual) return;
    if (quartersOf(frame.matrix) === (TAG_QUARTERS[tag]! - TAG_QUARTERS[usual]! + 4) % 4) {
      turned.push(sources[index]!);
    } else if (frame.status !== 'aligned') {
      const reason = `${frame.reason} Its orientation tag (${tag}) differs from the reference's (${usual}).`;
      frames[index] = { ...frame, reason };
    }
  });
  if (turned.length > 0) report({ type: 'log', level: 'warning', text: turnedBack(turned) });
  return { ...alignment, frames };
}
