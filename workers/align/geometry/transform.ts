import type { Rectangle } from '../../pixels/geometry/rectangle.js';

/** A 3×3 projective matrix, row after row. */
export type Transform = readonly [number, number, number, number, number, number, number, number, number];

type Row = [number, number, number];
type Matrix = [Row, Row, Row];

export interface Point {
  x: number;
  y: number;
}

export const IDENTITY: Transform = [1, 0, 0, 0, 1, 0, 0, 0, 1];

export const toTransform = ([first, second, third]: Matrix): Transform => [...first, ...second, ...third];

export function toMatrix(m: Transform): Matrix {
  // Adding zero turns −0 into 0, as a trip through JSON would.
  const row = (start: number): Row => [m[start]! + 0, m[start + 1]! + 0, m[start + 2]! + 0];
  return [row(0), row(3), row(6)];
}

export function translation(x: number, y: number): Transform {
  return [1, 0, x, 0, 1, y, 0, 0, 1];
}

/** Turns by `angle` radians and magnifies by `scale` about a point. */
export function turnAbout({ x, y }: Point, angle: number, scale = 1): Transform {
  const cos = scale * Math.cos(angle);
  const sin = scale * Math.sin(angle);
  return [cos, -sin, x - cos * x + sin * y, sin, cos, y - sin * x - cos * y, 0, 0, 1];
}

/** `b` first, then `a`; scaled so that the last entry is 1. */
export function compose(a: Transform, b: Transform): Transform {
  const k = 1 / (a[6] * b[2] + a[7] * b[5] + a[8] * b[8]);
  return [
    k * (a[0] * b[0] + a[1] * b[3] + a[2] * b[6]),
    k * (a[0] * b[1] + a[1] * b[4] + a[2] * b[7]),
    k * (a[0] * b[2] + a[1] * b[5] + a[2] * b[8]),
    k * (a[3] * b[0] + a[4] * b[3] + a[5] * b[6]),
    k * (a[3] * b[1] + a[4] * b[4] + a[5] * b[7]),
    k * (a[3] * b[2] + a[4] * b[5] + a[5] * b[8]),
    k * (a[6] * b[0] + a[7] * b[3] + a[8] * b[6]),
    k * (a[6] * b[1] + a[7] * b[4] + a[8] * b[7]),
    1,
  ];
}

export function invert(m: Transform): Transform {
  const scale = m[0] * m[4] - m[1] * m[3];
  return [
    (m[4] * m[8] - m[5] * m[7]) / scale,
    (m[2] * m[7] - m[1] * m[8]) / scale,
    (m[1] * m[5] - m[2] * m[4]) / scale,
    (m[5] * m[6] - m[3] * m[8]) / scale,
    (m[0] * m[8] - m[2] * m[6]) / scale,
    (m[2] * m[3] - m[0] * m[5]) / scale,
    (m[3] * m[7] - m[4] * m[6]) / scale,
    (m[1] * m[6] - m[0] * m[7]) / scale,
    1,
  ];
}

export function mapPoint(m: Transform, x: number, y: number): Point {
  const w = m[6] * x + m[7] * y + m[8];
  return { x: (m[0] * x + m[1] * y + m[2]) / w, y: (m[3] * x + m[4] * y + m[5]) / w };
}

/** Takes the pixels of a pyramid level to full resolution. */
export function fromLevel(level: number): Transform {
  const scale = 2 ** level;
  return [scale, 0, (scale - 1) / 2, 0, scale, (scale - 1) / 2, 0, 0, 1];
}

/** The same motion between the pixels of a pyramid level; a negative level goes back. */
export function atLevel(m: Transform, level: number): Transform {
  return compose(fromLevel(-level), compose(m, fromLevel(level)));
}

export function centreOf({ left, top, width, height }: Rectangle): Point {
  return { x: left + (width - 1) / 2, y: top + (height - 1) / 2 };
}

export function mapCorners(m: Transform, { left, top, width, height }: Rectangle): Point[] {
  const right = left + width - 1;
  const bottom = top + height - 1;
  return [
    mapPoint(m, left, top),
    mapPoint(m, right, top),
    mapPoint(m, left, bottom),
    mapPoint(m, right, bottom),
  ];
}

/** The whole pixels around a rectangle's image. */
export function mapBounds(m: Transform, rectangle: Rectangle): Rectangle {
  const corners = mapCorners(m, rectangle);
  const xs = corners.map(({ x }) => x);
  const ys = corners.map(({ y }) => y);
  const left = Math.floor(Math.min(...xs));
  const top = Math.floor(Math.min(...ys));
  return {
    left,
    top,
    width: Math.ceil(Math.max(...xs)) + 1 - left,
    height: Math.ceil(Math.max(...ys)) + 1 - top,
  };
}

/** How far apart two transforms put a rectangle's corners, at most. */
export function cornerDistance(a: Transform, b: Transform, rectangle: Rectangle): number {
  const others = mapCorners(b, rectangle);
  return Math.max(
    ...mapCorners(a, rectangle).map(({ x, y }, i) => Math.hypot(x - others[i]!.x, y - others[i]!.y)),
  );
}

/** How far apart two transforms put a rectangle's points, as a root mean square. */
export function meanDistance(a: Transform, b: Transform, rectangle: Rectangle): number {
  // The mean of a quadratic over a rectangle is its mean at four points this far from the centre.
  const [across, down] = [rectangle.width / Math.sqrt(12), rectangle.height / Math.sqrt(12)];
  const { x, y } = centreOf(rectangle);
  const inner = { left: x - across, top: y - down, width: 2 * across + 1, height: 2 * down + 1 };
  const others = mapCorners(b, inner);
  return Math.hypot(...mapCorners(a, inner).flatMap((p, i) => [p.x - others[i]!.x, p.y - others[i]!.y])) / 2;
}

/** In radians, clockwise on the screen. */
export function turnOf(m: Transform): number {
  return Math.atan2(m[3] - m[1], m[0] + m[4]);
}

/** The same turn and zoom, leaving a rectangle's centre where it is. */
export function withoutShift(m: Transform, rectangle: Rectangle): Transform {
  return turnAbout(centreOf(rectangle), turnOf(m), Math.hypot(m[3] - m[1], m[0] + m[4]) / 2);
}
