import type { Jobs } from '../../../../messages/engine.js';
import { frameKey, type FrameSource } from '../../../../messages/frames.js';
import type { Values } from '../../../../messages/inspect.js';
import type { ViewImage } from '../../../../messages/view.js';
import type { FrameCache } from '../../../pixels/cache/frame-cache.js';
import type { FrameAtHand } from '../../../pixels/read-frame.js';
import { defineModule } from '../../../threads/modules.js';
import type { KeptPage } from '../kept-picture.js';
import { SideThread } from '../side-thread.js';
import { locate } from './locate.js';

const tasks = defineModule<typeof import('./inspect-tasks.js')>(
  new URL('./inspect-tasks.js', import.meta.url),
);

/** An original is given up once the pointer has rested this long. */
const HOLD_ORIGINAL_MS = 20_000;

/** Goes back to the originals for what the pyramids leave out. */
export class Inspector extends SideThread {
  constructor(private readonly cache: FrameCache) {
    super('The inspecting thread', {
      afterMs: HOLD_ORIGINAL_MS,
      run(pool) {
        cache.originals.keepNewest(0);
        return pool.spawn(tasks.collectGarbage, []);
      },
    });
  }

  async frameValues({ frame, ...where }: Jobs['inspect-values']['request']): Promise<Values> {
    const thread = this.use();
    const original = await this.cache.originals.keep(frameKey(frame), (shelf) =>
      this.#with(frame, (atHand) => thread.spawn(tasks.shareValues, [atHand, shelf])),
    );
    const { histogram, range, width, channels, samples } = original;
    const pixel = locate(where, original);
    if (!pixel) return { histogram, range };
    const at = (pixel.y * width + pixel.x) * channels;
    return {
      histogram,
      range,
      pixel: { ...pixel, samples: Array.from(samples.subarray(at, at + channels)) },
    };
  }

  async mergedValues(page: KeptPage, request: Jobs['inspect-values']['request']): Promise<Values> {
    const depth = this.cache.pyramids.infoOf(request.frame).depth === 'uint8' ? 'uint8' : 'uint16';
    return await this.use().spawn(tasks.mergedValues, [page, request, depth]);
  }

  async drawMask({ path, reference }: Jobs['inspect-mask']['request']): Promise<ViewImage> {
    return await this.use().spawn(tasks.drawMask, [path, reference]);
  }

  /** Gives 0 for a frame that lacks nothing. */
  async fetchColour(frame: FrameSource): Promise<number> {
    const { colour } = this.cache.pyramids.get(frame);
    if (!colour || colour.blue[0]) return 0;
    const wish = { viewing: true, wholeColour: true };
    const { revision } = await this.cache.wholeColour.keep(frameKey(frame), async (shelf) => ({
      ...(await this.#with(frame, (atHand) => this.use().spawn(tasks.makePyramid, [atHand, shelf, wish]))),
      revision: Date.now(),
    }));
    return revision;
  }

  #with<Value>(frame: FrameSource, read: (atHand: FrameAtHand) => PromiseLike<Value>): Promise<Value> {
    return this.cache.whileBusy(() => read(this.cache.atHand(this.cache.pyramids.infoOf(frame))));
  }
}
