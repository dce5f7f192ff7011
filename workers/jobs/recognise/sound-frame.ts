import { median } from '../../align/statistics.js';
import { type Glance, meanOf } from './glance.js';

const BLOWN_OUT = 248;
/** A sound frame has at most this much more of its area blown out than the best one. */
const SPARE_SHARE = 0.1;
/** Of the usual brightness: a darker frame is mostly noise. */
const DARKEST = 0.33;

/** Index of the first frame that is neither blown out nor nearly black, as frames of this stack go. */
export function soundFrame(glances: Glance[]): number {
  const means = glances.map(({ values }) => meanOf(values));
  const darkest = DARKEST * median(means);
  const blown = glances.map(({ values }, frame) =>
    means[frame]! < darkest ? Infinity : values.filter((value) => value >= BLOWN_OUT).length / values.length,
  );
  const least = Math.min(...blown);
  return blown.findIndex((share) => share <= least + SPARE_SHARE);
}
