import { frameKey, frameName, type FrameInfo } from '../../../../messages/frames.js';
import { bytesPerPixel } from '../../../images/samples.js';
import { InputError } from '../../../images/errors.js';
import { defineModule } from '../../../threads/modules.js';
import type { JobContext } from '../../job-context.js';
import type { PointSource } from '../../../pixels/cache/pyramids.js';

const tasks = defineModule<typeof import('./tasks.js')>(new URL('./tasks.js', import.meta.url));

/** Each pixel takes this much for two planes of floats and the result. */
const PROJECTING_BYTES = 10;

/** The pages that a time point is aligned by, and what stands for them before the solver. */
export interface PointGuide {
  pages: FrameInfo[];
  source: PointSource;
}

const channelOf = ({ place }: FrameInfo) => place?.channel ?? 0;
const channelsOf = (pages: FrameInfo[]) => [...new Set(pages.map(channelOf))].sort((a, b) => a - b);

export function pointOf(all: FrameInfo[], channel?: number): PointGuide {
  const pages = channel === undefined ? all : all.filter((page) => channelOf(page) === channel);
  if (pages.length === 0) {
    const present = channelsOf(all).map((each) => each + 1);
    throw new InputError(
      `There is no channel ${channel! + 1} at ${frameName(all[0]!)}: only ${present.join(', ')}.`,
    );
  }
  const { path, page } = pages[0]!;
  return {
    pages,
    source: { path, page, projection: pages.length > 1 ? pages.map(frameKey).join('\0') : undefined },
  };
}

/** Makes the cache hold the points of one series. `onProgress` gets the share that it holds. */
export async function preparePoints(
  { pool, cache, token: parent }: JobContext,
  points: PointGuide[],
  onProgress: (done: number) => void,
): Promise<void> {
  const token = parent.child();
  const inChannel = (pages: FrameInfo[], channel: number) =>
    pages.filter((page) => channelOf(page) === channel);
  // One for the whole series, or a channel could turn into its negative from one time to the next.
  const polarities = new Map<number, Promise<number>>();
  const polarityOf = (channel: number) => {
    if (!polarities.has(channel)) {
      const { pages } = points.find((point) => point.pages.some((page) => channelOf(page) === channel))!;
      polarities.set(channel, pool.spawn(tasks.findPolarity, [inChannel(pages, channel)], { token }));
    }
    return polarities.get(channel)!;
  };
  let finished = 0;
  const prepare = async ({ pages, source }: PointGuide) => {
    if (!source.projection) await cache.complete(source, token);
    else if (!cache.pyramids.projections.has(source.projection)) {
      const channels = await Promise.all(
        channelsOf(pages).map(async (channel) => ({
          slices: inChannel(pages, channel),
          polarity: await polarityOf(channel),
        })),
      );
      await cache.storePyramid(pages[0]!, PROJECTING_BYTES / bytesPerPixel(pages[0]!), async (shelf) => {
        const projection = await pool.spawn(tasks.projectPoint, [channels, shelf], { token });
        cache.pyramids.projections.set(source.projection!, projection);
      });
    }
    onProgress(++finished / points.length);
  };
  try {
    await Promise.all(points.map(prepare));
  } finally {
    token.stop();
  }
}
