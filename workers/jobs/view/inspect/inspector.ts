import type { Jobs } from '../../../../messages/engine.js';
import type { FrameSource } from '../../../../messages/frames.js';
import type { Values } from '../../../../messages/inspect.js';
import type { ViewImage } from '../../../../messages/view.js';
import { defineModule } from '../../../threads/modules.js';
import type { KeptPage } from '../kept-picture.js';
import type { StoredFrame } from '../../../pixels/pyramid/stored-frame.js';
import { SideThread } from '../side-thread.js';

const tasks = defineModule<typeof import('./inspect-tasks.js')>(
  new URL('./inspect-tasks.js', import.meta.url),
);

const HOLD_ORIGINAL_MS = 20_000;
/** Enough to flip between two frames. */
const FRAMES_IN_WHOLE_COLOUR = 2;

interface WholeColour {
  /** That of the stored frame which it stands in for. */
  backing: StoredFrame['backing'];
  frame: StoredFrame;
  revision: number;
}

/** Goes back to the originals for what the stored frames leave out. */
export class Inspector extends SideThread {
  #inWholeColour: WholeColour[] = [];
  /** A frame that is loaded anew has another backing, and so another number. */
  readonly #numbers = new WeakMap<object, number>();
  #count = 0;

  constructor() {
    super('The inspecting thread', {
      afterMs: HOLD_ORIGINAL_MS,
      run: (pool) => pool.spawn(tasks.releaseOriginal, []),
    });
  }

  async frameValues(
    { frame, ...place }: Jobs['inspect-values']['request'],
    { backing }: StoredFrame,
  ): Promise<Values> {
    if (!this.#numbers.has(backing)) this.#numbers.set(backing, ++this.#count);
    return await this.use().spawn(tasks.frameValues, [frame, this.#numbers.get(backing)!, place]);
  }

  async mergedValues(page: KeptPage, request: Jobs['inspect-values']['request']): Promise<Values> {
    return await this.use().spawn(tasks.mergedValues, [page, request]);
  }

  async drawMask({ path, reference }: Jobs['inspect-mask']['request']): Promise<ViewImage> {
    return await this.use().spawn(tasks.drawMask, [path, reference]);
  }

  /** Gives 0 for a frame that lacks nothing. */
  async fetchColour(source: FrameSource, { colour, backing }: StoredFrame): Promise<number> {
    if (!colour || colour.blue[0]) return 0;
    const entry = this.#inWholeColour.find((each) => each.backing === backing) ?? {
      backing,
      frame: await this.use().spawn(tasks.loadInWholeColour, [source]),
      revision: Date.now(),
    };
    const others = this.#inWholeColour.filter((each) => each.backing !== backing);
    this.#inWholeColour = [entry, ...others].slice(0, FRAMES_IN_WHOLE_COLOUR);
    return entry.revision;
  }

  /** The frame with its colour at full resolution, if that has been fetched. */
  bestOf(stored: StoredFrame): StoredFrame {
    const entry = this.#inWholeColour.find(({ backing }) => backing === stored.backing);
    return entry ? { ...entry.frame, displayGain: stored.displayGain } : stored;
  }

  forget(): void {
    this.#inWholeColour = [];
  }
}
