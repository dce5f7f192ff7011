// How a surface is shown under a light. The page and the engine both shade with this, so a saved view is the one seen.
import { z } from 'zod';
import { directionSchema, unit } from './lights.js';

export const lightingSchema = z.object({
  rendering: z.enum(['relit', 'specular', 'normals', 'albedo']),
  light: directionSchema.refine(([, , z]) => z > 0),
});

export type Lighting = z.infer<typeof lightingSchema>;

/** Of the tables, for a cosine from -1 to 1. */
const STEPS = 2048;
/** What is lit at all, and what a low light is raised by, so that raking light is not dark. */
const AMBIENT = 0.03;
const LOW_LIGHT_POWER = 0.5;
const SCREEN_GAMMA = 2.2;
/** Specular enhancement (Malzbender, Gelb and Wolters, 2001): the colour is dimmed, and a gloss is laid over it. */
const SPECULAR = { colour: 0.55, gloss: 200, sharpness: 40 };

/** Normals of bytes can be a little longer than 1, hence the spare entries. */
const tableOf = (valueAt: (cosine: number) => number) =>
  Float32Array.from({ length: 2 * STEPS }, (_, index) =>
    valueAt(Math.min(Math.max((2 * index) / STEPS - 2, 0), 1)),
  );

/** Fills `target` from a normal map and an albedo. All are RGBA as on the screen. */
export function shade(
  normals: Uint8ClampedArray,
  albedo: Uint8ClampedArray,
  { rendering, light }: Lighting,
  target: Uint8ClampedArray,
): void {
  if (rendering === 'normals' || rendering === 'albedo')
    return target.set(rendering === 'normals' ? normals : albedo);
  const [x, y, z] = unit(light);
  const isGlossy = rendering === 'specular';
  const strength = isGlossy ? SPECULAR.colour : 1;
  const matt = tableOf(
    (cosine) => strength * (AMBIENT + cosine / z ** LOW_LIGHT_POWER) ** (1 / SCREEN_GAMMA),
  );
  const gloss = tableOf((cosine) => (isGlossy ? SPECULAR.gloss * cosine ** SPECULAR.sharpness : 0));
  const [halfX, halfY, halfZ] = unit([x, y, z + 1]);
  const perByte = STEPS / 255;
  for (let at = 0; at < target.length; at += 4) {
    const right = normals[at]! - 127.5;
    const up = normals[at + 1]! - 127.5;
    const out = normals[at + 2]! - 127.5;
    const lit = matt[(STEPS + perByte * (right * x + up * y + out * z)) | 0]!;
    const mirroring = isGlossy
      ? (right * halfX + up * halfY + out * halfZ) / Math.sqrt(right * right + up * up + out * out)
      : 0;
    const shine = gloss[(STEPS + (STEPS / 2) * mirroring) | 0]!;
    target[at] = lit * albedo[at]! + shine;
    target[at + 1] = lit * albedo[at + 1]! + shine;
    target[at + 2] = lit * albedo[at + 2]! + shine;
    target[at + 3] = normals[at + 3]!;
  }
}
