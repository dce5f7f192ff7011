import type { Place } from '../types.js';

export interface Axis {
  role: 'series' | 'time' | 'slice' | 'channel';
  size: number;
}

export const product = (sizes: number[]) => sizes.reduce((all, size) => all * size, 1);
export const sizesOf = (axes: Axis[]) => axes.map(({ size }) => size);

/** The coordinates of the page at `index`. The last axis runs fastest. */
function unravel(index: number, sizes: number[]): number[] {
  return sizes.map((size, axis) => Math.floor(index / product(sizes.slice(axis + 1))) % size);
}

/** Axes of the same role count as one. */
export function placeOn(axes: Axis[], index: number, set: string, firstSeries = 0): Place {
  const at = { series: 0, time: 0, slice: 0, channel: 0 };
  const counts = { series: 1, time: 1, slice: 1, channel: 1 };
  unravel(index, sizesOf(axes)).forEach((coordinate, axis) => {
    const { role, size } = axes[axis]!;
    at[role] = at[role] * size + coordinate;
    counts[role] *= size;
  });
  const series = firstSeries + at.series;
  return { set, ...at, series, times: counts.time, slices: counts.slice, channels: counts.channel };
}

export const distinct = (values: number[]) => [...new Set(values)].sort((a, b) => a - b);

/** Whether values along an axis are still one step apart, so that its spacing holds. */
export const isUnbroken = (kept: number[]) => kept.at(-1)! - kept[0]! === kept.length - 1;

/** What these pages keep of each axis, if they are still a whole grid, in its order. */
export function keptGrid(pages: number[], sizes: number[]): number[][] | undefined {
  const coordinates = pages.map((page) => unravel(page, sizes));
  const kept = sizes.map((_, axis) => distinct(coordinates.map((each) => each[axis]!)));
  const isInOrder = pages.every((page, index) => index === 0 || page > pages[index - 1]!);
  return isInOrder && product(kept.map(({ length }) => length)) === pages.length ? kept : undefined;
}
