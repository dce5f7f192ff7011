import type { FrameResult } from '../../../messages/alignment.js';
import { isBracket, needsLights, type MergeRequest } from '../../../messages/merge.js';
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { alphaBand } from '../../images/bands.js';
import { InputError } from '../../images/errors.js';
import type { SampleDepth } from '../../images/types.js';
import { tabulate } from '../../pixels/planes/arithmetic.js';
import { decodeSrgb } from '../../images/colour/curves.js';
import type { FrameFacts } from '../../merge/stack.js';
import { leavesCurvatureOpen } from '../../merge/surface/ptm-basis.js';
import { overviewHalvings } from '../../merge/tiles.js';
import { chooseAreas } from '../../pixels/geometry/choose-areas.js';
import { isUnmoved } from '../export/image-task.js';
import { CMYK_CONVERTED } from '../export/output-form.js';
import { checkFrames } from './check-merge.js';
import { groupPages, type Grouping } from './group-pages.js';
import { checkLights, plannedLight } from './plan-lights.js';
import { productForm } from './product-form.js';
import { readSources, type Source } from '../../pixels/frame-facts.js';
import type { Staging } from './stage-frame.js';

export type PlannedFrame = Source & FrameResult & Pick<FrameFacts, 'light' | 'toLight'>;

export interface PlannedPage {
  /** Indices of the request's frames. */
  frames: number[];
  /** The one of them that the others are laid on. */
  reference: number;
  area: Rectangle;
}

export interface MergePlan extends Pick<Grouping, 'along'> {
  frames: PlannedFrame[];
  pages: PlannedPage[];
  staging: Staging;
  /** Of the frames' samples. */
  depth: SampleDepth;
  warnings: string[];
}

const SRGB_CURVE = tabulate(decodeSrgb);
const RING_OF_LIGHTS = 'The lights lie about on one ring, so the PTM can only guess how others would look.';

function valuesToMerge(
  request: MergeRequest,
  { header: { layout, bits = 8 }, format, depth, isLinear }: Source,
): Staging['values'] {
  const { kind, linear } = request.settings;
  if (needsLights(kind)) return kind === 'ptm' && (isLinear || linear) ? 'encoded' : 'shown';
  if (isBracket(kind) ? isLinear || linear : kind === 'focus' && format === 'raw') return 'encoded';
  const isTable =
    layout?.colours === 1 && bits >= 8 && !layout.discrete && (layout.whiteIsZero || layout.colourMap);
  const isTiff = request.files.picture && productForm('picture', request, depth).format === 'tiff';
  return isTable && isTiff && !isBracket(kind) && layout.extras.length === 0 ? 'stored' : 'shown';
}

function warningsOf(frames: PlannedFrame[], reference: PlannedFrame): string[] {
  const { layout, cmyk } = reference.header;
  const otherSpace = frames.find(
    ({ colourSpace }) => colourSpace && reference.colourSpace && colourSpace !== reference.colourSpace,
  );
  return [
    ...frames.map(
      ({ name, status }) =>
        status === 'failed' && `${name} could not be aligned, and is left out of the picture.`,
    ),
    cmyk && CMYK_CONVERTED,
    layout &&
      layout.extras.length > Number(alphaBand(layout) !== undefined) &&
      'Only gray or colour is merged: the further bands are left out.',
    otherSpace &&
      `${otherSpace.name} has another colour profile than the reference, and its values are merged as they are.`,
  ].filter((warning) => typeof warning === 'string');
}

export async function planMerge(request: MergeRequest): Promise<MergePlan> {
  const { settings, picture } = request;
  const sources = await readSources(request.frames, request.plainPages);
  const { groups, along } = groupPages(sources, settings.kind);
  checkFrames(request, sources, groups);
  const frames = sources.map((source, index) => ({
    ...request.frames[index]!,
    ...source,
    stops: settings.ev?.[index] ?? source.stops,
    light: plannedLight(request, index),
    toLight:
      settings.kind !== 'normals' || settings.linear || source.isLinear
        ? undefined
        : (source.toneCurve ?? SRGB_CURVE),
  }));
  const areas = chooseAreas(frames, { settings: picture, reference: request.reference });

  const pages = groups.map((group): PlannedPage => {
    const aligned = group.filter((index) => frames[index]!.status !== 'failed');
    // A hyperstack's page is kept even if its time point is astray, or the axes would no longer hold.
    const kept = aligned.length > 0 ? aligned : group;
    const used = needsLights(settings.kind) ? kept.filter((index) => frames[index]!.light) : kept;
    if (needsLights(settings.kind))
      checkLights(
        settings.kind,
        sources[0]!,
        used.map((index) => frames[index]!.light!),
      );
    const reference = used.includes(request.reference)
      ? request.reference
      : (used.find((index) => isUnmoved(frames[index]!.matrix)) ?? used[0]!);
    const { left, top, right, bottom } = areas[reference]!;
    return { frames: used, reference, area: { left, top, width: right - left, height: bottom - top } };
  });
  const reference = frames[request.reference]!;
  if (pages.every((page) => page.frames.length < 2)) {
    throw new InputError(
      `No other frame could be aligned with ${reference.path}, so there is nothing to merge.`,
    );
  }
  const staging = { halvings: overviewHalvings(reference), values: valuesToMerge(request, reference) };
  const isDeep =
    staging.values === 'encoded' ||
    (reference.depth === 'uint8' && frames.some(({ depth }) => depth === 'uint16'));
  const stored = staging.values === 'stored' && reference.header.layout!.type;
  const depth = stored === 'uint8' || stored === 'uint16' ? stored : isDeep ? 'uint16' : reference.depth;
  const warnings = warningsOf(frames, reference);
  if (settings.kind === 'ptm' && leavesCurvatureOpen(pages[0]!.frames.map((index) => frames[index]!.light!)))
    warnings.push(RING_OF_LIGHTS);
  return { frames, pages, along, staging, depth, warnings };
}
