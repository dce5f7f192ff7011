import { type Look, LOOK_SETTINGS } from './look.js';

/** Spread over a merge's settings, this takes their look away. */
export const NO_LOOK: Look = Object.fromEntries(LOOK_SETTINGS.map((name) => [name, undefined]));
