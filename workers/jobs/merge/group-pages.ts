import type { Place } from '../../../messages/frames.js';
import { declarationOf, type MergeKind } from '../../../messages/merge-kinds.js';
import { arrange } from '../../../messages/time-points.js';

export interface Grouping {
  /** Each page of the result lists the frames that go into it. */
  groups: number[][];
  along: 'time' | 'slice';
}

/** Each series and channel is merged on its own, and so is each step of the axis that is not merged along. */
export function groupPages(frames: { place?: Place }[], kind: MergeKind): Grouping {
  const series = arrange(frames);
  const hasSlices = new Set(frames.map(({ place }) => place?.slice ?? 0)).size > 1;
  const hasTime = series.some(({ along, points }) => along === 'time' && points.length > 1);
  const along = hasSlices && (!hasTime || declarationOf(kind).isAlongSlices) ? 'slice' : 'time';
  const groups = series.flatMap((each) => {
    const byKey = new Map<number, number[]>();
    each.points.forEach((point, moment) => {
      for (const index of point) {
        const { slice = 0, channel = 0, channels = 1 } = frames[index]!.place ?? {};
        const step = along === 'time' ? slice : each.along === 'time' ? moment : 0;
        const key = step * channels + channel;
        if (!byKey.has(key)) byKey.set(key, []);
        byKey.get(key)!.push(index);
      }
    });
    return [...byKey].sort(([a], [b]) => a - b).map(([, group]) => group);
  });
  return { groups, along };
}
