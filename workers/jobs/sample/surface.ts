import type { Matrix } from '../../../messages/alignment.js';
import { describeSurface } from './coin.js';

/** Height, red, green, blue and gloss. */
export const TEXEL = 5;
/** Larger frames enlarge the surface, and get their finest detail from its grain. */
const MOST_TEXELS_ACROSS = 1600;

/** The subject, sampled once for all frames over as much of the plane as any of them sees. */
export interface Surface {
  texels: Float32Array;
  columns: number;
  rows: number;
  /** Where texel (0, 0) lies in the first frame, and the distance between texels, in its pixels. */
  left: number;
  top: number;
  pitch: number;
  /** The coin's radius in texels. */
  radius: number;
  frameWidth: number;
  frameHeight: number;
  seed: number;
}

/** The inverse up to a factor, which does not matter to a homography. */
export function inverse([[a, b, c], [d, e, f], [g, h, i]]: Matrix): Matrix {
  return [
    [e * i - f * h, c * h - b * i, b * f - c * e],
    [f * g - d * i, a * i - c * g, c * d - a * f],
    [d * h - e * g, b * g - a * h, a * e - b * d],
  ];
}

export function allocateSurface(width: number, height: number, matrices: Matrix[], seed: number): Surface {
  const corners = matrices
    .map(inverse)
    .flatMap((matrix) =>
      [0, 1, 2, 3].map((corner) =>
        matrix.map(([a, b, c]) => a * (corner % 2) * width + b * (corner >> 1) * height + c),
      ),
    );
  const pitch = Math.max(1, Math.max(width, height) / MOST_TEXELS_ACROSS);
  const extent = (axis: number, size: number) => {
    const seen = corners.map((corner) => Math.min(2 * size, Math.max(-size, corner[axis]! / corner[2]!)));
    // The odd quarter gives the still frame the blur of interpolation that the others have on average.
    const start = Math.floor(Math.min(...seen)) - 3.25 * pitch;
    return [start, Math.ceil((Math.max(...seen) - start) / pitch) + 4] as const;
  };
  const [left, columns] = extent(0, width);
  const [top, rows] = extent(1, height);
  const texels = new Float32Array(new SharedArrayBuffer(columns * rows * TEXEL * 4));
  const radius = (0.43 * Math.min(width, height)) / pitch;
  return { texels, columns, rows, left, top, pitch, radius, frameWidth: width, frameHeight: height, seed };
}

export function carveRow(surface: Surface, row: number): void {
  const { texels, columns, left, top, pitch, radius, frameWidth, frameHeight, seed } = surface;
  const point = { height: 0.5, red: 0.5, green: 0.5, blue: 0.5, gloss: 0.5 };
  const y = (row + (top - frameHeight / 2) / pitch) / radius;
  for (let column = 0, at = row * columns * TEXEL; column < columns; column++) {
    describeSurface((column + (left - frameWidth / 2) / pitch) / radius, y, seed, point);
    texels[at++] = point.height * radius;
    texels[at++] = point.red;
    texels[at++] = point.green;
    texels[at++] = point.blue;
    texels[at++] = point.gloss;
  }
}
