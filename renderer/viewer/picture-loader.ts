import { fetchSurface } from '../rti/surface-picture.js';
import { PictureCache } from './picture-cache.js';
import { fetchPicture, type Picture } from './picture.js';
import { NOTHING, type Plan, type Wish } from './plan.js';

/** A picture for a pane is finished even if overtaken within this time, or a held key would show nothing. */
const PATIENCE_MS = 200;
/** The least rest between two pictures that differ only in the estimate. */
const ESTIMATE_REST_MS = 250;

/** Only what a job changes may be kept waiting, and nothing that the user changes. */
const isSameChoice = (first?: Wish, second?: Wish) =>
  first?.subject === second?.subject && first?.look === second?.look;

export interface Pane {
  detail?: Picture;
  backdrop?: Picture;
}

/** Fetches a plan's pictures one at a time. A pane keeps its picture until the next is there: no flash. */
export class PictureLoader {
  panes: Pane[] = [];
  readonly #cache = new PictureCache();
  /** Not asked for again until the plan changes. */
  readonly #failed = new Set<string>();
  readonly #subjects = new WeakMap<Picture, string>();
  readonly #onChange: () => void;
  #plan = NOTHING;
  #working = false;
  #closed = false;
  #endRest = () => {};

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Whether the panes show what the plan asks for, or all that can be had of it. */
  get settled(): boolean {
    return !this.#plan.panes.some((wish) => this.#lacks(wish));
  }

  /** The same, but an earlier estimate will do. */
  get showsSubject(): boolean {
    return this.#plan.panes.every((wish, index) => {
      const detail = this.panes[index]?.detail;
      return !this.#lacks(wish) || (detail && this.#subjects.get(detail) === wish.subject);
    });
  }

  follow(plan: Plan): void {
    if (!plan.frugal || !isSameChoice(plan.panes[0], this.#plan.panes[0])) this.#endRest();
    this.#plan = plan;
    this.#failed.clear();
    this.#fillPanes();
    if (!this.#working) void this.#work();
  }

  close(): void {
    this.#closed = true;
    this.follow(NOTHING);
    this.#cache.clear();
  }

  #fillPanes(): void {
    const { panes, backdrops } = this.#plan;
    this.panes = panes.map((wish, index) => {
      const shown = this.panes[index] ?? this.panes[0];
      return {
        detail: this.#cache.get(wish.key) ?? shown?.detail,
        backdrop: this.#cache.get(backdrops[index]?.key ?? '') ?? shown?.backdrop ?? shown?.detail,
      };
    });
    this.#onChange();
  }

  #wishes(): Wish[] {
    return [...this.#plan.panes, ...this.#plan.backdrops, ...this.#plan.ahead];
  }

  #lacks({ key }: Wish): boolean {
    return !this.#cache.has(key) && !this.#failed.has(key);
  }

  #next(): Wish | undefined {
    return this.#wishes().find((wish) => this.#lacks(wish));
  }

  async #work(): Promise<void> {
    this.#working = true;
    try {
      for (let wish = this.#next(); wish; wish = this.#next()) await this.#fetch(wish);
    } finally {
      this.#working = false;
    }
  }

  async #fetch(wish: Wish): Promise<void> {
    const started = performance.now();
    const paneIndex = this.#plan.panes.indexOf(wish);
    const isWanted = () =>
      this.#next()?.subject === wish.subject || (paneIndex >= 0 && performance.now() - started < PATIENCE_MS);
    const picture = await (wish.order.blend === 'albedo' ? fetchSurface : fetchPicture)(wish.order, isWanted);
    if (this.#closed) return picture?.bitmap.close();
    if (picture) {
      this.#cache.set(wish.key, picture);
      this.#subjects.set(picture, wish.subject);
      const pane = this.panes[paneIndex];
      if (pane) pane.detail = picture;
    } else if (isWanted()) {
      this.#failed.add(wish.key);
    }
    this.#fillPanes();
    this.#trim();
    // The solver has moved on meanwhile: leave it most of the processor.
    if (this.#plan.frugal && isSameChoice(this.#next(), wish))
      await this.#rest(4 * (performance.now() - started));
  }

  #rest(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      this.#endRest = resolve;
      setTimeout(resolve, Math.max(ESTIMATE_REST_MS, milliseconds));
    });
  }

  #trim(): void {
    const wanted = new Set(this.#wishes().map((wish) => wish.key));
    const shown = this.panes.flatMap((pane) => [pane.detail, pane.backdrop]);
    this.#cache.trim((key, picture) => wanted.has(key) || shown.includes(picture));
  }
}
