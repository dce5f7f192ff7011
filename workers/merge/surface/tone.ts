import { lookUp, squareRoot, type Table, tabulate } from '../../pixels/planes/arithmetic.js';
import type { Plane } from '../../pixels/planes/heap.js';

/** Undoes a rising table that turns values into light, in place. Light stays as it is if there is none. */
export function toValues(light: Plane, toLight?: Table): Plane {
  if (!toLight) return light;
  const steps = toLight.length - 1;
  let below = 0;
  // By the square root, since such curves are steep near black.
  const table = tabulate((root) => {
    while (below < steps - 1 && toLight[below + 1]! < root ** 2) below++;
    const [from, to] = [toLight[below]!, toLight[below + 1]!];
    return Math.min(Math.max((below + (to > from ? (root ** 2 - from) / (to - from) : 0)) / steps, 0), 1);
  });
  return lookUp(squareRoot(light, light), table, light);
}
