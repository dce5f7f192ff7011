// Each result is a new plane, or goes `into` one that is not the source.
import type { Rectangle, Size } from '../../pixels/geometry/rectangle.js';
import { add, copy, divide, mix, multiply, ramp } from '../../pixels/planes/arithmetic.js';
import { allocate, heap, newPlane, type Plane, valuesOf, withScratch } from '../../pixels/planes/heap.js';

type Filter = 'blur' | 'dilate' | 'expand' | 'reduce';

function filter(name: Filter, source: Plane, { width, height }: Size, into: Plane): Plane {
  withScratch(() => heap().kernels[name](source.at, width, height, into.at, allocate(4 * width)));
  return into;
}

function repeat(name: Filter, source: Plane, times: number, into = newPlane(source)): Plane {
  withScratch(() => {
    const targets = [into, times > 1 ? newPlane(source) : into];
    for (let left = times - 1; left >= 0; left--) source = filter(name, source, source, targets[left % 2]!);
  });
  return into;
}

/** A pixel of the halved plane lies on every second pixel of the whole, from the first. */
export const halved = ({ width, height }: Size, times = 1): Size => ({
  width: Math.ceil(width / 2 ** times),
  height: Math.ceil(height / 2 ** times),
});

/** Each time adds one pixel squared of variance. */
export const blur = (source: Plane, times = 1, into?: Plane) => repeat('blur', source, times, into);
/** The greatest value within `reach` pixels. */
export const dilate = (source: Plane, reach = 1, into?: Plane) => repeat('dilate', source, reach, into);
export const reduce = (source: Plane, into = newPlane(halved(source))) =>
  filter('reduce', source, source, into);
export const expand = (source: Plane, size: Size, into = newPlane(size)) =>
  filter('expand', source, size, into);

export function erode(source: Plane, reach = 1, into = newPlane(source)): Plane {
  return withScratch(() => multiply(dilate(multiply(source, -1), reach, into), -1, into));
}

export function reduceBy(source: Plane, times: number): Plane {
  return times === 0 ? source : reduceBy(reduce(source), times - 1);
}

/** Undoes the size of `reduceBy`. */
export function expandBy(source: Plane, times: number, size: Size): Plane {
  return times === 0 ? source : expand(expandBy(source, times - 1, halved(size)), size);
}

/** Copies a part of `source` to a place in `target`. */
export function copyPart(
  source: Plane,
  part: Rectangle,
  target = newPlane(part),
  to = { left: 0, top: 0 },
): Plane {
  const [from, into] = [valuesOf(source), valuesOf(target)];
  for (let row = 0; row < part.height; row++) {
    const start = (part.top + row) * source.width + part.left;
    into.set(from.subarray(start, start + part.width), (to.top + row) * target.width + to.left);
  }
  return target;
}

/** A smooth copy that goes by `weights` from 0 to 1, and takes what has none from ever wider surroundings. */
export function fillIn(values: Plane, weights: Plane, into = newPlane(values)): Plane {
  const fill = (weighted: Plane, weight: Plane): Plane => {
    const own = divide(weighted, add(weight, 1e-12));
    if (weight.width * weight.height === 1) return own;
    const around = expand(fill(reduce(weighted), reduce(weight)), weight);
    return mix(around, own, ramp(weight, 0, 0.5), own);
  };
  return withScratch(() => copy(fill(blur(multiply(values, weights)), blur(weights)), into));
}
