import { z } from 'zod';

const amount = z.number().min(-100).max(100).optional();

/** These change how a merged bracket looks, and need no new merge. Each does nothing at 0, or if it is absent. */
export const lookSchema = z.object({
  /** The whole picture gets so many stops brighter. */
  exposure: z.number().min(-4).max(4).optional(),
  /** Above 0 these brighten their tones, and below 0 they darken them. */
  highlights: amount,
  shadows: amount,
  localContrast: amount,
  /** At -100 the picture is gray. */
  saturation: amount,
});

export type Look = z.infer<typeof lookSchema>;

export const LOOK_SETTINGS = Object.keys(lookSchema.shape) as (keyof Look)[];

/** Whether any control does something. */
export const hasLook = (settings: Look) => LOOK_SETTINGS.some((name) => settings[name]);

export const lookOf = (settings: Look): Look => lookSchema.parse(settings);

/** Spread over a merge's settings, this takes their look away. */
export const NO_LOOK: Look = Object.fromEntries(LOOK_SETTINGS.map((name) => [name, undefined]));
