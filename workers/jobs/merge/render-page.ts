// Gives the mathematics its view of the staged frames, and runs it.
import type { Motion } from '../../../messages/alignment.js';
import type { PictureSettings } from '../../../messages/merge.js';
import { type Rectangle, whole } from '../../align/geometry/rectangle.js';
import { InputError } from '../../images/errors.js';
import { coverOfAll } from '../../merge/backdrop.js';
import { methodFor } from '../../merge/methods.js';
import { brightness, copy, most } from '../../merge/planes/arithmetic.js';
import { copyPart, halved } from '../../merge/planes/filters.js';
import { newPlane, withScratch } from '../../merge/planes/heap.js';
import type { FrameFacts, Layer, Products, Stack, View } from '../../merge/stack.js';
import { halvedArea, type Tile, tilesOf, within } from '../../merge/tiles.js';
import { currentToken } from '../../threads/token.js';
import { readAligned, reducedMotion } from './read-aligned.js';
import { keepPlanes, readPlanes, type Sheet, type Shelf, writePlanes } from './sheet.js';
import type { StagedFrame } from './stage-frame.js';

/** One picture to be merged, as plain data. */
export interface Page extends Pick<
  Stack,
  'settings' | 'strokes' | 'reference' | 'colours' | 'isExactSrgb' | 'white' | 'halvings'
> {
  frames: (StagedFrame & FrameFacts & Motion)[];
  filter: PictureSettings['resampling'];
  shelf: Shelf;
}

/** Sheets to be filled, tile by tile. They show `area` of the reference frame or of its overview. */
export interface Canvas {
  scale: 'full' | 'overview';
  area: Rectangle;
  sheets: Partial<Record<keyof Products, Sheet>>;
}

function withColours({ colours, cover }: Layer, count: number): Layer {
  if (colours.length === count) return { colours, cover };
  return {
    colours: count === 1 ? [brightness(colours)] : [colours[0]!, copy(colours[0]!), copy(colours[0]!)],
    cover,
  };
}

function openPage(
  page: Page,
  warn: (text: string) => void = () => {},
): { stack: Stack; views: Record<Canvas['scale'], View> } {
  const { frames, halvings, filter, shelf } = page;
  const token = currentToken();
  const check = () => token.check();
  const read = (frame: number, name: 'full' | 'overview' | 'detail', area: Rectangle) => {
    const isOriginal = name === 'full';
    const motion = isOriginal ? frames[frame]! : reducedMotion(frames[frame]!, 2 ** halvings);
    return readAligned(frames[frame]![name]!, motion, area, {
      filter: isOriginal ? filter : 'bicubic',
      isOriginal,
      check,
    });
  };
  const viewOf = (scale: Canvas['scale'], level: number): View => ({
    ...halved(frames[page.reference]!.full, level),
    step: 2 ** level,
    halvings: halvings - level,
    read: (frame, area) => withColours(read(frame, scale, area), page.colours),
  });
  const views = { full: viewOf('full', 0), overview: viewOf('overview', halvings) };
  const stack: Stack = {
    ...page,
    overview: views.overview,
    detail: (frame, area) => most(read(frame, 'detail', area).colours[0]!, 0),
    keep: (planes) => keepPlanes(shelf, planes),
    recall: (sheet, view, area) => readPlanes(sheet as Sheet, halvedArea(area, view.halvings)),
    check,
    warn,
    refuse(text) {
      throw new InputError(text);
    },
  };
  return { stack, views };
}

/** Works out what reaches farther than a tile, and lays the tiles for `area` and for the whole overview. */
export function surveyPage(page: Page, area: Rectangle, warn: (text: string) => void) {
  const { stack, views } = openPage(page, warn);
  const method = methodFor(page.settings);
  const planes = (method.planesPerFrame?.(stack) ?? 0) * page.frames.length || undefined;
  const tilesFor = (view: View, wanted: Rectangle) =>
    tilesOf(view, { margin: method.margin(view), halvings: view.halvings, planes }, wanted);
  return {
    survey: withScratch(() => method.survey(stack)),
    tiles: { full: tilesFor(views.full, area), overview: tilesFor(views.overview, whole(views.overview)) },
  };
}

export function renderTile({ inner, outer }: Tile, page: Page, survey: unknown, canvas: Canvas): void {
  const { stack, views } = openPage(page);
  const view = views[canvas.scale];
  const wanted = Object.keys(canvas.sheets) as (keyof Products)[];
  withScratch(() => {
    const products = methodFor(page.settings).render(stack, survey, view, outer, wanted);
    for (const name of wanted) {
      const sheet = canvas.sheets[name]!;
      const planes = products[name]!.map((plane) => copyPart(plane, within(inner, outer)));
      if (sheet.channels > planes.length) planes.push(coverOfAll(stack, view, inner) ?? newPlane(inner, 1));
      writePlanes(sheet, planes, within(inner, canvas.area));
    }
  });
}
