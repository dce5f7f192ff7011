import type { AppState, FrameState } from '../../messages/bridge-state.js';
import type { Field } from '../../messages/field.js';
import { lookOf } from '../../messages/look.js';
import { takesLook } from '../../messages/merge-kinds.js';
import { makesSurface } from '../rti/directions.js';
import { shownSeries } from '../state/points.js';
import { framesAhead } from '../state/selection.js';
import { isLoaded, referenceFrame, takesPart } from '../state/stack.js';
import type { View } from '../state/view.js';
import type { Placement } from './camera.js';
import { coarsened, overviewGrid, visibleGrid } from './grids.js';
import { UNMOVED, type Order } from './picture.js';

const BACKDROP = { width: 480, height: 480 };
/** How many pixels of upcoming frames are kept while playing. */
const PLAYBACK_PIXELS = 64_000_000;
/** While a slider is held the picture has at most so many pixels, so that it keeps up on a large screen. */
const MOVING_PIXELS = 400_000;

export interface Wish {
  order: Order;
  /** Equal for equal pictures. */
  key: string;
  /** Equal for pictures that differ only in the solver's estimate or in their look. */
  subject: string;
  /** This is equal for pictures with the same look. */
  look: string;
}

export interface Plan {
  /** What to show: one picture, or "before" and "after". */
  panes: Wish[];
  /** For each pane, a coarse whole picture that stands in for what panning uncovers. */
  backdrops: Wish[];
  /** What the user is likely to ask for next. */
  ahead: Wish[];
  /** A job is under way: running, it needs the processor; paused, it should leave it idle. */
  frugal: boolean;
}

export const NOTHING: Plan = { panes: [], backdrops: [], ahead: [], frugal: false };

const fieldNumbers = new WeakMap<Field, number>();
let fieldsSeen = 0;

/** Stands for a field in a key, where its knots would be too many. */
function numberOf(field: Field | null): number {
  if (field && !fieldNumbers.has(field)) fieldNumbers.set(field, ++fieldsSeen);
  return field ? fieldNumbers.get(field)! : 0;
}

/** The `revision` stands for whatever else the picture depends on. */
function wishFor(order: Order, revision: number): Wish {
  const subject = JSON.stringify([order.blend, order.frameIds, order.grid, order.tone]);
  const look = JSON.stringify([order.look, order.showsGhosts]);
  return {
    order,
    subject,
    look,
    key: [subject, look, revision, order.matrices, order.fields?.map(numberOf)].join(),
  };
}

/** The engine applies these to the bracket that it holds, without merging again. */
function finishOf(
  { merge }: AppState,
  { movingLook, showsGhosts }: View,
): Pick<Order, 'look' | 'showsGhosts'> {
  if (!merge || !takesLook(merge.kind)) return {};
  return { look: lookOf({ ...merge, ...movingLook }), showsGhosts };
}

/** The pictures that the viewer needs from the engine. */
export function planPictures(app: AppState, view: View, placement: Placement): Plan {
  const { frames, alignment } = app;
  const current = frames.find((frame) => frame.id === view.currentId);
  const reference = referenceFrame(app, view.currentId);
  // How bright a frame of more than 8 bits looks depends on the others.
  const loadedCount = frames.filter(isLoaded).length;
  const comparing = view.mode === 'edges' && reference !== undefined && isLoaded(reference);
  const layersOf = (frame?: FrameState): FrameState[] => {
    if (view.mode === 'mean') return shownSeries(app, view.currentId).filter(takesPart);
    if (!frame || !isLoaded(frame)) return [];
    return comparing ? [frame, reference] : [frame];
  };
  const merged = view.mode === 'merged' ? app.merged : null;
  const wish = (layers: FrameState[], isAfter: boolean, whole = false): Wish => {
    const aligned = isAfter || merged !== null;
    const isMerged = isAfter && merged !== null;
    const size = (!aligned && layers.length === 1 && layers[0]?.info) || placement.picture;
    const grid = whole ? overviewGrid(size, BACKDROP) : visibleGrid(placement, size);
    return wishFor(
      {
        blend: isMerged ? (makesSurface(app) ? 'albedo' : 'merged') : comparing ? 'edges' : 'mean',
        frameIds: layers.map((layer) => layer.id),
        matrices: layers.map((layer) => (aligned && alignment?.results[layer.id]?.matrix) || UNMOVED),
        fields: layers.map((layer) => (aligned && alignment?.results[layer.id]?.field) || null),
        grid: isMerged && view.movingLook ? coarsened(grid, MOVING_PIXELS) : grid,
        tone: { stops: view.stops, even: view.even },
        ...(isMerged && finishOf(app, view)),
      },
      isMerged ? merged.revision : loadedCount + (view.colourRevisions[layers[0]?.id ?? ''] ?? 0),
    );
  };

  const layers = layersOf(current);
  if (layers.length === 0) return NOTHING;
  const sides = { before: [false], split: [false, true], after: [true] }[alignment ? view.side : 'before'];
  const panes = sides.map((aligned) => wish(layers, aligned));
  const backdrops = view.camera && !view.playing ? sides.map((aligned) => wish(layers, aligned, true)) : [];

  const frugal = app.job !== null;
  const wishesFor = (others: FrameState[]) =>
    others.flatMap((frame) => sides.map((aligned) => wish(layersOf(frame), aligned)));
  if (view.playing) {
    const { width, height } = panes[0]!.order.grid;
    const count = Math.min(100, Math.floor(PLAYBACK_PIXELS / (width * height * sides.length)));
    return { panes, backdrops, frugal, ahead: wishesFor(framesAhead(1).slice(0, count)) };
  }
  // Guesses would take time from a job, and the next estimate would spoil them.
  if (frugal || view.mode === 'mean' || merged) return { panes, backdrops, frugal, ahead: [] };
  const others = framesAhead(1);
  const neighbours = wishesFor([...others.slice(0, 1), ...others.slice(-1)]);
  return { panes, backdrops, frugal, ahead: [...neighbours, wish(layers, !sides[0])] };
}
