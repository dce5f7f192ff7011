import { grow, intersect, type Rectangle } from '../pixels/geometry/rectangle.js';
import type { Stroke } from '../../messages/merge.js';
import { mix, multiply } from '../pixels/planes/arithmetic.js';
import { newPlane, type Plane, valuesOf, withScratch } from '../pixels/planes/heap.js';
import type { Layer, Stack, Scale } from './stack.js';

/** The share of a brush's radius that it covers fully. */
const HARD_SHARE = 0.6;

type Vertex = [x: number, y: number];

/** Raises `mask` to a line's cover. Tells whether the line comes near the area at all. */
function drawLine(mask: Plane, area: Rectangle, [x0, y0]: Vertex, [x1, y1]: Vertex, radius: number): boolean {
  const [left, top] = [Math.floor(Math.min(x0, x1)), Math.floor(Math.min(y0, y1))];
  const bounds = {
    left,
    top,
    width: Math.ceil(Math.abs(x1 - x0)) + 2,
    height: Math.ceil(Math.abs(y1 - y0)) + 2,
  };
  const part = intersect(grow(bounds, Math.ceil(radius)), area);
  const values = valuesOf(mask);
  const [dx, dy] = [x1 - x0, y1 - y0];
  const squaredLength = dx * dx + dy * dy || 1;
  for (let y = part.top; y < part.top + part.height; y++) {
    for (let x = part.left; x < part.left + part.width; x++) {
      const along = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / squaredLength, 0), 1);
      const away = Math.sqrt((x - x0 - along * dx) ** 2 + (y - y0 - along * dy) ** 2) / radius;
      const inside = Math.min(Math.max((1 - away) / (1 - HARD_SHARE), 0), 1);
      const at = (y - area.top) * area.width + x - area.left;
      values[at] = Math.max(values[at]!, inside * inside * (3 - 2 * inside));
    }
  }
  return part.width > 0 && part.height > 0;
}

/** A stroke's cover of an area, or nothing if it passes elsewhere. */
export function strokeMask({ points, radius }: Stroke, { step }: Scale, area: Rectangle): Plane | undefined {
  const mask = newPlane(area, 0);
  const scaled = points.map(([x, y]): Vertex => [x / step, y / step]);
  const touches = scaled.map((point, index) =>
    drawLine(mask, area, scaled[index - 1] ?? point, point, radius / step),
  );
  return touches.includes(true) ? mask : undefined;
}

/** Paints each stroke's frame over a picture, in place. */
export function paintStrokes(
  stack: Stack,
  scale: Scale,
  area: Rectangle,
  picture: Plane[],
  read: (frame: number) => Layer,
): Plane[] {
  for (const stroke of stack.strokes) {
    withScratch(() => {
      const mask = strokeMask(stroke, scale, area);
      if (!mask) return;
      const { colours, cover } = read(stroke.frame);
      multiply(mask, cover ?? 1, mask);
      picture.forEach((plane, colour) => mix(plane, colours[colour]!, mask, plane));
    });
  }
  return picture;
}
