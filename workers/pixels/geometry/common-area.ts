import type { Area } from '../../../messages/align-settings.js';
import type { Matrix, Motion } from '../../../messages/alignment.js';
import type { Field } from '../../../messages/field.js';
import { rangeOf, sampleField } from './sample-field.js';

interface Placed extends Motion {
  width: number;
  height: number;
}

/** An estimate is never exactly the identity, and should not cost a row of pixels for that. */
const TOLERANCE = 0.05;
/** Between so many probes, a field strays by about a hundredth of its size. */
const PROBES_PER_KNOT = 6;

/** Each edge of a frame as `[a, b, c]`, where `a x + b y + c >= 0` holds on its inner side. */
function edgesOf({ matrix: [u, v, w], width, height }: Placed): Matrix[0][] {
  const edge = (row: Matrix[0], sign: number, limit: number) =>
    row.map((value, index) => sign * (value - limit * w[index]!)) as Matrix[0];
  return [
    edge(u, 1, -TOLERANCE),
    edge(u, -1, width - 1 + TOLERANCE),
    edge(v, 1, -TOLERANCE),
    edge(v, -1, height - 1 + TOLERANCE),
  ];
}

/** Moves each edge to the innermost place that the field bends it to, which keeps the common area convex. */
function bendEdges(edges: Matrix[0][], field: Field, { left, top, right, bottom }: Area): Matrix[0][] {
  const step = Math.max(Math.min(field.spacing, right - left, bottom - top) / PROBES_PER_KNOT, 1);
  const [width, height] = [Math.ceil((right - left) / step) + 1, Math.ceil((bottom - top) / step) + 1];
  const { x, y } = sampleField(field, { left, top, step, width, height });
  const reach = Math.max(...[...rangeOf(x), ...rangeOf(y)].map(Math.abs)) + step;
  return edges.map(([a, b, c]) => {
    let least = Infinity;
    for (let at = 0; at < x.length; at++) {
      const inside = a * (left + (at % width) * step) + b * (top + Math.floor(at / width) * step) + c;
      if (Math.abs(inside) <= reach * (Math.abs(a) + Math.abs(b)))
        least = Math.min(least, a * x[at]! + b * y[at]!);
    }
    return [a, b, Number.isFinite(least) ? c + least : c];
  });
}

/** The largest upright rectangle of `within` that every frame covers, if there is any. */
export function commonArea(frames: Placed[], within: Area): Area | undefined {
  const edges = frames.flatMap((frame) =>
    frame.field ? bendEdges(edgesOf(frame), frame.field, within) : edgesOf(frame),
  );
  const rows = Array.from({ length: within.bottom - within.top }, (_, index) => {
    let { left, right } = within;
    for (const [a, b, c] of edges) {
      const rest = b * (within.top + index) + c;
      if (a > 0) left = Math.max(left, Math.ceil(-rest / a));
      else if (a < 0) right = Math.min(right, Math.floor(-rest / a) + 1);
      else if (rest < 0) right = -Infinity;
    }
    return { left, right };
  });

  // The common area is convex, so a rectangle lies in it if its first and last rows do.
  let best: Area | undefined;
  let most = 0;
  rows.forEach((first, top) => {
    for (
      let bottom = rows.length;
      bottom > top && (first.right - first.left) * (bottom - top) > most;
      bottom--
    ) {
      const last = rows[bottom - 1]!;
      const [left, right] = [Math.max(first.left, last.left), Math.min(first.right, last.right)];
      if ((right - left) * (bottom - top) <= most) continue;
      most = (right - left) * (bottom - top);
      best = { left, top: within.top + top, right, bottom: within.top + bottom };
    }
  });
  return best;
}
