// Gives the mathematics its view of the decoded frames, and runs it.
import type { Motion } from '../../../messages/alignment.js';
import type { PictureSettings } from '../../../messages/merge.js';
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { InputError } from '../../images/errors.js';
import { coverOfAll } from '../../merge/backdrop.js';
import { luminance } from '../../merge/look/base.js';
import { gainMapOf } from '../../merge/look/gain-map.js';
import { applyLook, type PreparedLook } from '../../merge/look/look.js';
import { methodFor } from '../../merge/methods.js';
import { choose, copy, most } from '../../pixels/planes/arithmetic.js';
import { copyPart, halved } from '../../merge/planes/filters.js';
import { newPlane, type Plane, withScratch } from '../../pixels/planes/heap.js';
import type { MergeFrame, Layer, Stack, Scale } from '../../merge/stack.js';
import { halvedArea, type Tile, tilesOf, within } from '../../merge/tiles.js';
import { currentToken } from '../../threads/token.js';
import type { Shelf } from '../../pixels/cache/shelf.js';
import { type Conversion, convertPlanes } from '../../pixels/colour/convert.js';
import { betweenLattices } from '../../pixels/geometry/motion.js';
import { keepPlanes, readPlanes, writePlanes } from '../../pixels/planes/transfer.js';
import { readAligned } from '../../pixels/resample/read-aligned.js';
import type { Sheet } from '../../pixels/sheet.js';
import type { ReducedFrame } from './reduce-frame.js';

/** One picture to be merged, as plain data. */
export interface MergePage extends Pick<
  Stack,
  'settings' | 'strokes' | 'reference' | 'colours' | 'isExactSrgb' | 'toLight' | 'halvings'
> {
  frames: (ReducedFrame & MergeFrame & Motion & { full: Sheet; hasNan?: boolean; conversion?: Conversion })[];
  filter: PictureSettings['resampling'];
  shelf: Shelf;
}

/** A look comes before a target's conversion. */
export interface TargetLook extends PreparedLook {
  /** It leads to the values that the look starts from. */
  conversion?: Conversion;
  gainMap?: Sheet;
}

/** Where one of a method's products goes. */
export interface Target {
  sheet: Sheet;
  look?: TargetLook;
  conversion?: Conversion;
  /** Floats that no frame has are NaN. */
  marksGaps?: boolean;
}

/** The targets are filled tile by tile. They show `area` of the reference frame or of its overview. */
export interface Canvas {
  scale: 'full' | 'overview';
  area: Rectangle;
  targets: Record<string, Target>;
}

function withColours({ colours, cover }: Layer, count: number): Layer {
  const [gray] = colours as [Plane];
  return { colours: colours.length === count ? colours : [gray, copy(gray), copy(gray)], cover };
}

export function openPage(
  page: MergePage,
  warn: (text: string) => void = () => {},
): { stack: Stack; scales: Record<Canvas['scale'], Scale> } {
  const { frames, halvings, filter, shelf } = page;
  const token = currentToken();
  const check = () => token.check();
  const read = (frame: number, name: 'full' | 'overview' | 'detail', area: Rectangle) => {
    const isOriginal = name === 'full';
    const reduced = { left: 0, top: 0, step: 2 ** halvings };
    const motion = isOriginal ? frames[frame]! : betweenLattices(frames[frame]!, reduced, reduced);
    return readAligned(frames[frame]![name]!, motion, area, {
      filter: isOriginal ? filter : 'bicubic',
      isOriginal,
      conversion: isOriginal ? frames[frame]!.conversion : undefined,
      check,
    });
  };
  const scaleOf = (scale: Canvas['scale'], level: number): Scale => ({
    ...halved(frames[page.reference]!.full, level),
    step: 2 ** level,
    halvings: halvings - level,
    read: (frame, area) => withColours(read(frame, scale, area), page.colours),
  });
  const scales = { full: scaleOf('full', 0), overview: scaleOf('overview', halvings) };
  const stack: Stack = {
    ...page,
    overview: scales.overview,
    detail: (frame, area) => most(read(frame, 'detail', area).colours[0]!, 0),
    keep: (planes) => keepPlanes(shelf, planes),
    recall: (sheet, scale, area) => readPlanes(sheet, halvedArea(area, scale.halvings)),
    check,
    warn,
    refuse(text) {
      throw new InputError(text);
    },
  };
  return { stack, scales };
}

/** Works out what reaches farther than a tile, and lays the tiles for `area` and for the whole overview. */
export function surveyPage(page: MergePage, area: Rectangle, warn: (text: string) => void) {
  const { stack, scales } = openPage(page, warn);
  const method = methodFor(page.settings);
  const planes = (method.planesPerFrame?.(stack) ?? 0) * page.frames.length || undefined;
  const tilesFor = (scale: Scale, wanted: Rectangle) =>
    tilesOf(scale, { margin: method.margin(scale), halvings: scale.halvings, planes }, wanted);
  return {
    survey: withScratch(() => method.survey(stack)),
    tiles: {
      full: tilesFor(scales.full, area),
      overview: tilesFor(scales.overview, whole(scales.overview)),
    },
  };
}

function giveLook(planes: Plane[], look: TargetLook, area: Rectangle, canvas: Canvas): void {
  if (look.conversion) convertPlanes(planes, look.conversion, false);
  const scene = look.gainMap && luminance(planes);
  applyLook(planes, look, { ...area, step: 1 });
  if (scene) writePlanes(look.gainMap!, [gainMapOf(scene, planes, look)], within(area, canvas.area));
}

export function renderTile({ inner, outer }: Tile, page: MergePage, survey: unknown, canvas: Canvas): void {
  const { stack, scales } = openPage(page);
  const scale = scales[canvas.scale];
  withScratch(() => {
    const products = methodFor(page.settings).render(
      stack,
      survey,
      scale,
      outer,
      Object.keys(canvas.targets),
    );
    for (const [name, { sheet, look, conversion, marksGaps }] of Object.entries(canvas.targets)) {
      const planes = products[name]!.map((plane) => copyPart(plane, within(inner, outer)));
      if (look) giveLook(planes, look, inner, canvas);
      if (conversion) convertPlanes(planes, conversion, false);
      const hasAlpha = sheet.channels > planes.length;
      const cover = hasAlpha || marksGaps ? coverOfAll(stack, scale, inner) : undefined;
      if (hasAlpha) planes.push(cover ?? newPlane(inner, 1));
      else if (cover) for (const plane of planes) choose(cover, plane, NaN, plane);
      writePlanes(sheet, planes, within(inner, canvas.area));
    }
  });
}
