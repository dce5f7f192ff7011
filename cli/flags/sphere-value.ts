// Apart from the other values, so that a command without a sphere starts without its schema.
import { LEAST_SPHERE_RADIUS, type Sphere, sphereSchema } from '../../messages/lights.js';
import { refuse } from './values.js';

export function sphereFor(flag: string): (text: string) => Sphere {
  return (text) => {
    const [x, y, radius, ...rest] = text.trim().split(/[, ]+/).map(Number);
    const sphere = rest.length === 0 && sphereSchema.safeParse({ x, y, radius }).data;
    return (
      sphere ||
      refuse(flag, `the centre's x and y, and a radius of at least ${LEAST_SPHERE_RADIUS} pixels`, text)
    );
  };
}
