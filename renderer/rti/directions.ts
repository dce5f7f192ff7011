import type { AppState } from '../../messages/bridge-state.js';
import type { Direction } from '../../messages/lights.js';
import { needsLights } from '../../messages/merge-kinds.js';

const DEGREE = Math.PI / 180;
/** A light in the plane of the table would show nothing. */
export const LOWEST_DEGREES = 5;

export interface Angles {
  /** Clockwise from the top of the picture. */
  bearing: number;
  elevation: number;
}

export const makesSurface = ({ merge }: AppState) => merge !== null && needsLights(merge.kind);

export function anglesOf([x, y, z]: Direction): Angles {
  const bearing = Math.round(Math.atan2(x, y) / DEGREE + 360) % 360;
  return { bearing, elevation: Math.round(Math.atan2(z, Math.hypot(x, y)) / DEGREE) };
}

export function directionOf({ bearing, elevation }: Angles): Direction {
  const reach = Math.cos(elevation * DEGREE);
  return [
    reach * Math.sin(bearing * DEGREE),
    reach * Math.cos(bearing * DEGREE),
    Math.sin(elevation * DEGREE),
  ];
}

/** The light above a point, on a dome that fills `box` and is seen from the camera. */
export function lightAt({ clientX, clientY }: { clientX: number; clientY: number }, box: DOMRect): Direction {
  const radius = Math.min(box.width, box.height) / 2;
  const [x, y] = [
    (clientX - box.left - box.width / 2) / radius,
    (box.top + box.height / 2 - clientY) / radius,
  ];
  const shrink = Math.min(Math.cos(LOWEST_DEGREES * DEGREE) / Math.hypot(x, y), 1);
  return [shrink * x, shrink * y, Math.sqrt(1 - shrink ** 2 * (x * x + y * y))];
}
