import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { frameKey, type FrameSource } from '../../../messages/frames.js';
import { InputError } from '../../images/errors.js';
import type { Sheet } from '../../pixels/sheet.js';
import { closeShelf, type Shelf } from '../../pixels/cache/shelf.js';
import type { Conversion } from '../../pixels/colour/convert.js';
import type { ScreenConversion } from '../../pixels/colour/screen-colours.js';
import type { LookInput } from '../merge/product-form.js';
import type { LookSurvey } from '../merge/survey-look.js';

/** How a page's values become those of the screen. */
export interface Display {
  /** The value that is shown as white, where a sample's full scale is 1. */
  white: number;
  values: 'encoded' | 'linear';
}

export interface KeptProduct {
  /** It takes what the method renders to the sheets' values. */
  conversion?: Conversion;
  /** The sheets hold no look, so that a view can give them any. */
  lookInput?: LookInput;
  display: Display;
  toScreen?: ScreenConversion;
  /** This is merged from the frames' overviews, and stands in for the tiles that are not there yet. */
  draft: Sheet;
  /** These are the true pixels, then halved again and again down to the draft's size. */
  levels: Sheet[];
}

/** A merged page, as far as it has been rendered. */
export interface KeptPage extends KeptProduct {
  /** Its frames are listed by `frameKey`. */
  frames: string[];
  /** The levels are filled here, in true pixels. */
  tiles: Rectangle[];
  isWhole: boolean;
  /** A page that takes a look has this before it is shown. */
  lookSurvey?: LookSurvey;
  /** A normal map has this beside it. */
  albedo?: KeptProduct;
}

export function albedoOf(page: KeptPage): KeptPage {
  if (!page.albedo) throw new InputError('The merged picture is of no surface.');
  return { ...page, ...page.albedo };
}

export interface ShownPicture {
  /** This is equal for merges that differ only in their strokes and their look. */
  subject: string;
  shelf: Shelf;
  pages: KeptPage[];
}

/** The merged picture that a viewer's engine keeps to show. */
export class KeptPicture {
  #picture: ShownPicture | undefined;
  readonly #drawing = new Set<Promise<unknown>>();

  get picture(): ShownPicture | undefined {
    return this.#picture;
  }

  replace(picture?: ShownPicture): void {
    const old = this.#picture;
    this.#picture = picture;
    if (old) void Promise.allSettled(this.#drawing).then(() => closeShelf(old.shelf));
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
