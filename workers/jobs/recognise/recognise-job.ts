import type { FoundFrames } from '../../../messages/engine.js';
import type { FrameInfo } from '../../../messages/frames.js';
import { areOfOneSize, usualFrame } from '../../../messages/odd-frames.js';
import type { Recognition, StackKind } from '../../../messages/stack-kind.js';
import { arrange, isHyperstack } from '../../../messages/time-points.js';
import { isSameSize } from '../../pixels/geometry/rectangle.js';
import { defineModule } from '../../threads/modules.js';
import type { JobContext } from '../job-context.js';
import { kindOfChanges } from './kind-of-changes.js';

const tasks = defineModule<typeof import('./recognise-tasks.js')>(
  new URL('./recognise-tasks.js', import.meta.url),
);

const MOST_COMPARED = 12;
/** A sound frame is looked for among so many of the first. */
const MOST_CANDIDATES = 64;

const isGrayTiff = ({ format, channels }: FrameInfo) => format === 'tiff' && channels < 3;

function evenlyFrom<Item>(items: Item[], most: number): Item[] {
  if (items.length <= most) return items;
  return Array.from(
    { length: most },
    (_, index) => items[Math.round((index * (items.length - 1)) / (most - 1))]!,
  );
}

/** Goes by the files first, then by EXIF and content. Names play no part. */
export async function recogniseJob(
  { pool, token, cache }: JobContext,
  request: FoundFrames,
): Promise<Recognition> {
  const infos = request.frames.map((frame) => cache.pyramids.infoOf(frame));
  if (isHyperstack(arrange(infos))) return { kind: 'microscopy', soundFrame: 0 };
  // A stray thumbnail says nothing of the stack.
  const size = usualFrame(infos)!;
  const usual = infos.filter((frame) => areOfOneSize(frame, size));
  const stored = (frames: FrameInfo[]) => frames.map((frame) => cache.pyramids.get(frame));

  async function findKind(): Promise<StackKind> {
    if (request.lightFile) return 'light';
    if (usual.every((frame) => frame.place || (frame.page !== undefined && isGrayTiff(frame))))
      return 'microscopy';
    const compared = evenlyFrom(
      usual.filter((frame) => isSameSize(frame, size)),
      MOST_COMPARED,
    );
    const [changes, facts] = await Promise.all([
      pool.spawn(tasks.findChanges, [stored(compared)], { token }),
      cache.facts(compared, token),
    ]);
    const exposures = facts.flatMap((each) => each.stops ?? []);
    const stops =
      exposures.length === facts.length ? Math.max(...exposures) - Math.min(...exposures) : undefined;
    return kindOfChanges(changes, { count: usual.length, stops, areGrayTiffs: usual.every(isGrayTiff) });
  }

  const sound = await cache.whileBusy(() =>
    pool.spawn(tasks.findSoundFrame, [stored(usual.slice(0, MOST_CANDIDATES))], { token }),
  );
  return { kind: await cache.whileBusy(findKind), soundFrame: infos.indexOf(usual[sound]!) };
}
