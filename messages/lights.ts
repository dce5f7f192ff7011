import { z } from 'zod';
import type { Area } from './align-settings.js';
import type { FrameResult, Matrix } from './alignment.js';
import type { FrameSource } from './frames.js';

/** A smaller sphere gives directions that are degrees off. In pixels. */
export const LEAST_SPHERE_RADIUS = 8;
/** Of the area to ignore, in the sphere's radii: its rim mirrors the lamp too. */
const IGNORED_RADII = 1.1;

/** Towards the lamp, as in `.lp` files: x right, y up, z to the camera. */
export const directionSchema = z
  .tuple([z.number(), z.number(), z.number()])
  .refine((parts) => Math.hypot(...parts) > 0);

/** In pixels of the reference frame; (0, 0) is the centre of the top-left pixel. */
export const sphereSchema = z.object({
  x: z.number().min(0).max(1e6),
  y: z.number().min(0).max(1e6),
  radius: z.number().min(LEAST_SPHERE_RADIUS).max(1e6),
});

export type Direction = z.infer<typeof directionSchema>;
export type Sphere = z.infer<typeof sphereSchema>;
/** One for each frame, as that frame's camera saw it. Null where there is none. */
export type Lights = (Direction | null)[];

export interface LightsRequest {
  frames: (FrameSource & FrameResult)[];
  /** Index of the reference among `frames`. */
  reference: number;
  sphere: Sphere;
  /** Move the circle to the sphere's outline first, if that shows. */
  snap?: boolean;
  /** Frames that are slow to decode are kept for the merge that follows. */
  mayMerge?: boolean;
}

export interface FoundLights {
  sphere: Sphere;
  lights: Lights;
}

/** Its highlight moves with the lamp, and so must not guide the alignment. */
export function areaOfSphere({ x, y, radius }: Sphere): Area {
  const reach = IGNORED_RADII * radius;
  const [left, top] = [x, y].map((centre) => Math.max(0, Math.floor(centre - reach))) as [number, number];
  return { left, top, right: Math.ceil(x + reach), bottom: Math.ceil(y + reach) };
}

/** How far a frame shows the scene turned from the reference, in radians, clockwise. */
export const turnOfFrame = ([[a, b], [c, d]]: Matrix) => Math.atan2(c - b, a + d);

function turned([x, y, z]: Direction, clockwise: number): Direction {
  const [cos, sin] = [Math.cos(clockwise), Math.sin(clockwise)];
  return [cos * x + sin * y, cos * y - sin * x, z];
}

export const lightInFrame = (light: Direction, matrix: Matrix) => turned(light, turnOfFrame(matrix));
export const lightInReference = (light: Direction, matrix: Matrix) => turned(light, -turnOfFrame(matrix));

export const unit = (direction: Direction) =>
  direction.map((value) => value / Math.hypot(...direction)) as Direction;
