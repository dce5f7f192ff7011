import type { FrameResult } from '../../../messages/alignment.js';
import { lightInReference, unit } from '../../../messages/lights.js';
import type { MergeRequest } from '../../../messages/merge.js';
import { declarationOf, isBracket, needsLights } from '../../../messages/merge-kinds.js';
import { alphaBand } from '../../images/bands.js';
import { CMYK_CONVERTED } from '../../images/cmyk-to-rgb.js';
import { InputError } from '../../images/errors.js';
import { methodFor } from '../../merge/methods.js';
import type { MergeFrame } from '../../merge/stack.js';
import { overviewHalvings } from '../../merge/tiles.js';
import type { Variant } from '../../pixels/cache/tasks.js';
import type { FrameFacts } from '../../pixels/frame-facts.js';
import { chooseAreas } from '../../pixels/geometry/choose-areas.js';
import { isUnmoved } from '../../pixels/geometry/motion.js';
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { checkFrames, checkLights } from './check-merge.js';
import { groupPages, type Grouping } from './group-pages.js';
import { type ProductFile, productFiles } from './product-form.js';

export type PlannedFrame = FrameFacts & FrameResult & Pick<MergeFrame, 'light'>;

export interface PlannedPage {
  /** These are indices of the request's frames. */
  frames: number[];
  /** The others are laid on this one. */
  reference: number;
  area: Rectangle;
}

export interface MergePlan extends Pick<Grouping, 'along'> {
  frames: PlannedFrame[];
  pages: PlannedPage[];
  files: ProductFile[];
  variant: Variant;
  /** The frames are halved so often for their overviews. */
  halvings: number;
  needsOverviews: boolean;
  warnings: string[];
}

/** A merge that writes no file is for the viewer, which shows all of its products. */
function variantFor(
  { settings }: MergeRequest,
  files: ProductFile[],
  frames: FrameFacts[],
  reference: FrameFacts,
): Variant {
  const { values } = declarationOf(settings.kind);
  if (
    values === 'light' &&
    files.length > 0 &&
    files.every(({ nature }) => nature === 'map') &&
    frames.every(({ depth }) => depth === 'uint8')
  )
    return settings.linear ? 'linear-gray' : 'gray';
  const { layout, bits = 8 } = reference.header;
  const isTable =
    layout?.colours === 1 && bits >= 8 && !layout.discrete && (layout.whiteIsZero || layout.colourMap);
  const keepsValues = !needsLights(settings.kind) && !isBracket(settings.kind) && files[0]?.format === 'tiff';
  const areGray = frames.every(({ channels, header }) => channels < 3 || header.layout?.colours === 1);
  return isTable && keepsValues && areGray && layout.extras.length === 0 ? 'stored' : 'whole';
}

function warningsOf(frames: PlannedFrame[], { header: { layout, cmyk } }: PlannedFrame) {
  return [
    ...frames.map(
      ({ name, status }) =>
        status === 'failed' && `${name} could not be aligned, and is left out of the picture.`,
    ),
    cmyk && CMYK_CONVERTED,
    layout &&
      layout.extras.length > Number(alphaBand(layout) !== undefined) &&
      'Only gray or colour is merged: the further bands are left out.',
  ];
}

export function planMerge(request: MergeRequest, facts: FrameFacts[]): MergePlan {
  const { settings, picture, lights } = request;
  const { groups, along } = groupPages(facts, settings.kind);
  checkFrames(request, facts, groups);
  const frames = request.frames.map((frame, index) => ({
    ...frame,
    ...facts[index]!,
    stops: settings.ev?.[index] ?? facts[index]!.stops,
    light: lights?.[index] ? unit(lightInReference(lights[index], frame.matrix)) : undefined,
  }));
  const areas = chooseAreas(frames, { settings: picture, reference: request.reference });
  const reference = frames[request.reference]!;
  const warnings = warningsOf(frames, reference);

  const pages = groups.map((group): PlannedPage => {
    const aligned = group.filter((index) => frames[index]!.status !== 'failed');
    // A hyperstack's page is kept even if its time point is astray, or the axes would no longer hold.
    const kept = aligned.length > 0 ? aligned : group;
    const used = needsLights(settings.kind) ? kept.filter((index) => frames[index]!.light) : kept;
    if (needsLights(settings.kind))
      warnings.push(
        checkLights(
          settings,
          facts[0]!,
          used.map((index) => frames[index]!.light!),
        ),
      );
    const still = used.includes(request.reference)
      ? request.reference
      : (used.find((index) => isUnmoved(frames[index]!.matrix)) ?? used[0]!);
    const { left, top, right, bottom } = areas[still]!;
    return { frames: used, reference: still, area: { left, top, width: right - left, height: bottom - top } };
  });
  if (pages.every((page) => page.frames.length < 2))
    throw new InputError(
      `No other frame could be aligned with ${reference.path}, so there is nothing to merge.`,
    );
  const files = productFiles(request);
  return {
    frames,
    pages,
    along,
    files,
    variant: variantFor(request, files, frames, reference),
    halvings: overviewHalvings(reference),
    // The viewer's draft is merged from the overviews.
    needsOverviews: !methodFor(settings).isPointwise || files.length === 0,
    warnings: warnings.filter((warning) => typeof warning === 'string'),
  };
}
