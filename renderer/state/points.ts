// The window shows a hyperstack as its time points, each by its page in the current frame's channel and slice.
import type { AppState, FrameState } from '../../messages/bridge-state.js';
import { arrange, isHyperstack, type Series } from '../../messages/time-points.js';
import { useApp } from './app.js';
import { useView } from './view.js';

type Stack = Pick<AppState, 'frames' | 'settings'>;

export interface TimePoint {
  pages: FrameState[];
  /** Which series it is in, and where. */
  series: number;
  order: number;
  along: Series['along'];
}

interface Arrangement {
  points: TimePoint[];
  byId: Map<string, TimePoint>;
  /** What `shownFrames` gave for each channel and slice, so that it stays the same array. */
  shown: Map<string, FrameState[]>;
}

const arrangements = new WeakMap<FrameState[], Arrangement | undefined>();

/** Undefined unless the files' axes make a difference. */
export function arrangementOf(frames: FrameState[]): Arrangement | undefined {
  if (arrangements.has(frames)) return arrangements.get(frames);
  const all = frames.some(({ place }) => place) ? arrange(frames) : [];
  const points = all.flatMap(({ along, points: indices }, series) =>
    indices.map((point, order) => ({ pages: point.map((index) => frames[index]!), series, order, along })),
  );
  const byId = new Map(points.flatMap((point) => point.pages.map(({ id }) => [id, point] as const)));
  arrangements.set(frames, isHyperstack(all) ? { points, byId, shown: new Map() } : undefined);
  return arrangements.get(frames);
}

const heeded = ({ frames, settings }: Stack) => (settings.plainPages ? undefined : arrangementOf(frames));

export const pointOf = (stack: Stack, id?: string | null) => heeded(stack)?.byId.get(id ?? '');

/** The point's page in this channel and slice, or the nearest thing to it. */
export function pageAt({ pages }: TimePoint, { channel = 0, slice = 0 } = {}): FrameState {
  const inChannel = pages.filter(({ place }) => place?.channel === channel);
  return inChannel.find(({ place }) => place?.slice === slice) ?? inChannel[0] ?? pages[0]!;
}

function layerOf(stack: Stack, id: string | null) {
  const point = pointOf(stack, id);
  const { channel = 0, slice = 0 } = point?.pages.find((page) => page.id === id)?.place ?? {};
  return { channel, slice: point?.along === 'time' ? slice : 0 };
}

function nameOf({ series, along }: TimePoint, { name, place }: FrameState, hasSeries: boolean): string {
  if (!place) return name;
  const where = `${hasSeries ? `series ${series + 1}, ` : ''}${along} ${place[along] + 1}`;
  const file = name.replace(/, page \d+$/, '');
  return along === 'time' && place.times === 1 && !hasSeries ? file : `${file}, ${where}`;
}

/** The frames that the window lists and steps through. */
export function shownFrames(stack: Stack, currentId: string | null): FrameState[] {
  const arrangement = heeded(stack);
  if (!arrangement) return stack.frames;
  const { points, shown } = arrangement;
  const layer = layerOf(stack, currentId);
  const key = `${layer.channel} ${layer.slice}`;
  const show = (point: TimePoint) => {
    const page = pageAt(point, layer);
    return { ...page, name: nameOf(point, page, points.at(-1)!.series > 0) };
  };
  if (!shown.has(key)) shown.set(key, points.map(show));
  return shown.get(key)!;
}

export function useShownFrames(): FrameState[] {
  const currentId = useView((view) => view.currentId);
  return useApp((app) => shownFrames(app, currentId));
}

/** Those of them that show the same scene as the current one. */
export function shownSeries(stack: Stack, currentId: string | null): FrameState[] {
  const series = pointOf(stack, currentId)?.series;
  return shownFrames(stack, currentId).filter(({ id }) => pointOf(stack, id)?.series === series);
}

/** The page of the current series, channel and slice that is at the same time as `frame`. */
export function counterpart(stack: Stack, frame: FrameState, currentId: string | null): FrameState {
  const [point, current] = [pointOf(stack, frame.id), pointOf(stack, currentId)];
  if (!point || !current) return frame;
  const own = heeded(stack)!.points.findLast(
    ({ series, order }) => series === current.series && order <= point.order,
  )!;
  return pageAt(own, layerOf(stack, currentId));
}

/** These frames, with all the pages that move with them. */
export function withCompanions(ids: string[]): string[] {
  const stack = useApp.getState();
  return ids.flatMap((id) => pointOf(stack, id)?.pages.map((page) => page.id) ?? id);
}
