import type { Direction } from '../../../messages/lights.js';

/** Lights that stand out of a plane by less than 1.5 degrees, as a root mean square, may just be measured badly. */
const LEAST_SPREAD = Math.sin((1.5 * Math.PI) / 180);

/** About the root mean square of the sines by which the lights stand out of the plane that fits them best. */
function spreadOf(lights: Direction[]): number {
  const mean = (i: number, j: number) =>
    lights.reduce((sum, light) => sum + light[i]! * light[j]!, 0) / lights.length;
  const [xx, xy, xz, yy, yz, zz] = [mean(0, 0), mean(0, 1), mean(0, 2), mean(1, 1), mean(1, 2), mean(2, 2)];
  const minors = yy * zz - yz * yz + (xx * zz - xz * xz) + (xx * yy - xy * xy);
  const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  return minors > 1e-9 ? Math.sqrt(Math.max(determinant / minors, 0)) : 0;
}

/** Why no surface can be told from these unit directions, if so. */
export function problemWithLights(lights: Direction[], least: number, needs: string): string | undefined {
  if (lights.length < least)
    return `${needs} lights, and there ${lights.length === 1 ? 'is' : 'are'} only ${lights.length}`;
  if (spreadOf(lights) < LEAST_SPREAD)
    return 'The lights lie in one plane, so slopes across it cannot be told. Add frames that are lit from its sides';
  if (lights.filter(([, , z]) => z <= 0).length > lights.length / 2)
    return 'Most lights lie behind the object. Their z must point to the camera';
  return undefined;
}
