import { frameKey, isTakenAsLinear } from '../../../messages/frames.js';
import { FULL_SCALE } from '../../images/samples.js';
import { isBracket } from '../../../messages/merge.js';
import { halved } from '../../merge/planes/filters.js';
import type { MergePlan, PlannedFrame } from '../merge/plan-merge.js';
import type { MergePage } from '../merge/render-page.js';
import { newSheet, type Sheet, type Shelf } from '../../pixels/planes/sheet.js';
import type { FrameStore } from '../../pixels/cache/frame-cache.js';
import type { Display, KeptPage } from '../view/kept-picture.js';

/** As bright as the frames are shown, so that the two can be compared. */
function displayOf(
  { settings: { kind }, isExactSrgb }: MergePage,
  reference: PlannedFrame,
  store: FrameStore,
): Display {
  if (kind === 'radiance') return { white: 1, values: 'light' };
  if (isBracket(kind) || isExactSrgb) return { white: 1, values: 'encoded' };
  const { white, displayGain } = store.get(reference);
  const isLinear = isTakenAsLinear(reference);
  return {
    white: (white / displayGain) ** (isLinear ? 2 : 1) / FULL_SCALE[reference.depth],
    values: isLinear ? 'linear' : 'encoded',
  };
}

/** Empty sheets for one of a plan's pages. */
export function newPage(
  page: MergePage,
  plan: MergePlan,
  index: number,
  shelf: Shelf,
  store: FrameStore,
): KeptPage {
  const { frames, reference } = plan.pages[index]!;
  const { full } = page.frames[page.reference]!;
  const channels = (page.colours + Number(full.channels % 2 === 0)) as Sheet['channels'];
  const depth = page.settings.kind === 'radiance' ? 'float32' : plan.depth;
  const sheetsOf = (
    form: Pick<Sheet, 'channels' | 'depth'>,
    look: Pick<KeptPage, 'display' | 'toScreen'>,
  ) => {
    const sheetAt = (level: number) => newSheet(shelf, { ...halved(full, level), ...form });
    const levels = Array.from({ length: page.halvings + 1 }, (_, level) => sheetAt(level));
    return { ...look, draft: sheetAt(page.halvings), levels };
  };
  const { toScreen } = store.get(plan.frames[reference]!);
  const look = {
    display: displayOf(page, plan.frames[reference]!, store),
    toScreen:
      toScreen &&
      (page.isExactSrgb || page.settings.kind === 'radiance' ? { matrix: toScreen.matrix } : toScreen),
  };
  const sheets =
    page.settings.kind === 'normals'
      ? {
          ...sheetsOf({ channels: 3, depth: 'uint16' }, { display: { white: 1, values: 'encoded' } }),
          albedo: sheetsOf({ channels: page.colours, depth }, look),
        }
      : sheetsOf({ channels, depth }, look);
  return {
    frames: frames.map((frame) => frameKey(plan.frames[frame]!)),
    ...sheets,
    tiles: [],
    isWhole: false,
  };
}
