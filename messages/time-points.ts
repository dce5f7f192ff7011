import type { Place } from './frames.js';

/** A stack of its own. Each point lists the frames that move together, as indices. */
export interface Series {
  along: 'time' | 'slice';
  points: number[][];
}

interface PlacedFrame {
  index: number;
  place: Place;
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string | number): Item[][] {
  const groups = new Map<string | number, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return [...groups.values()];
}

function seriesOf(pages: PlacedFrame[]): Series {
  const sets = groupBy(pages, ({ place }) => place.set);
  // Several files of one depth, none with a time axis, are a time point each.
  const areMoments = sets.length > 1 && pages.every(({ place }) => place.slices === pages[0]!.place.slices);
  const along = areMoments || pages.some(({ place }) => place.times > 1) ? 'time' : 'slice';
  const points = sets.flatMap((set) =>
    groupBy(set, ({ place }) => place[along]).sort((a, b) => a[0]!.place[along] - b[0]!.place[along]),
  );
  return { along, points: points.map((point) => point.map(({ index }) => index)) };
}

/** Sorts frames into series and points by their files' axes. A frame without a place is a point by itself. */
export function arrange(frames: { place?: Place }[]): Series[] {
  const alone = { series: 0, time: 0, slice: 0, channel: 0, times: 1, slices: 1, channels: 1 };
  const pages = frames.map(({ place }, index) => ({ index, place: place ?? { set: `#${index}`, ...alone } }));
  const series = groupBy(pages, ({ place }) => place.series);
  // Some programs make a series of every image that they add to a file.
  const arePlain =
    pages.every(({ place }) => place.times * place.slices * place.channels === 1) &&
    series.length === pages.length;
  return arePlain ? [{ along: 'time', points: pages.map(({ index }) => [index]) }] : series.map(seriesOf);
}

/** Whether the axes make any difference to how the frames are aligned. */
export const isHyperstack = (series: Series[]) =>
  series.length > 1 || series.some(({ points }) => points.some(({ length }) => length > 1));

function describeOne({ along, points }: Series, frames: { place?: Place }[]): string {
  const counted = (number: number, noun: string) => `${number} ${noun}${number === 1 ? '' : 's'}`;
  const places = points.flat().map((index) => frames[index]!.place);
  const across = (['slice', 'channel'] as const).flatMap((axis) => {
    const { size } = new Set(places.map((place) => place?.[axis] ?? 0));
    return axis !== along && size > 1 ? counted(size, axis) : [];
  });
  return [counted(points.length, along), ...across].join(' x ');
}

/** Such as "5 times x 2 channels". */
export function describeAxes(series: Series[], frames: { place?: Place }[]): string {
  const shapes = [...new Set(series.map((each) => describeOne(each, frames)))];
  return series.length > 1 ? `${series.length} series of ${shapes.join(' or ')}` : shapes[0]!;
}
