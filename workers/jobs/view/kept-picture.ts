import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { frameKey, type FrameSource } from '../../../messages/frames.js';
import { InputError } from '../../images/errors.js';
import type { Sheet, Shelf } from '../../pixels/planes/sheet.js';
import { closeFrameSpace } from '../../pixels/cache/shelf.js';
import type { ScreenConversion } from '../../pixels/colour/screen-colours.js';

/** How a page's values become those of the screen. */
export interface Display {
  /** The value that is shown as white, where a sample's full scale is 1. */
  white: number;
  /** `light` goes beyond white. */
  values: 'encoded' | 'linear' | 'light';
}

/** A merged page, as far as it has been rendered. */
export interface KeptPage {
  /** By `frameKey`. */
  frames: string[];
  display: Display;
  toScreen?: ScreenConversion;
  /** Merged from the frames' overviews. It stands in for the tiles that are not there yet. */
  draft: Sheet;
  /** The true pixels, then halved again and again down to the draft's size. */
  levels: Sheet[];
  /** Where the levels are filled, in true pixels. */
  tiles: Rectangle[];
  isWhole: boolean;
  /** Beside a normal map. */
  albedo?: Pick<KeptPage, 'display' | 'toScreen' | 'draft' | 'levels'>;
}

export function albedoOf(page: KeptPage): KeptPage {
  if (!page.albedo) throw new InputError('The merged picture is of no surface.');
  return { ...page, ...page.albedo };
}

export interface Picture {
  /** Equal for merges that differ only in their strokes. */
  subject: string;
  shelf: Shelf;
  pages: KeptPage[];
}

/** The merged picture that a viewer's engine keeps to show. */
export class KeptPicture {
  #picture: Picture | undefined;
  readonly #drawing = new Set<Promise<unknown>>();

  get picture(): Picture | undefined {
    return this.#picture;
  }

  replace(picture?: Picture): void {
    const old = this.#picture;
    this.#picture = picture;
    if (old) void Promise.allSettled(this.#drawing).then(() => closeFrameSpace(old.shelf.space));
  }

  /** Lends the page that a frame went into, or else the first. */
  withPage<Value>(frame: FrameSource, draw: (page: KeptPage) => Promise<Value>): Promise<Value> {
    const pages = this.#picture?.pages ?? [];
    const page = pages.find(({ frames }) => frames.includes(frameKey(frame))) ?? pages[0];
    if (!page) throw new InputError('There is no merged picture to show.');
    const drawing = draw(page).finally(() => this.#drawing.delete(drawing));
    this.#drawing.add(drawing);
    return drawing;
  }
}
