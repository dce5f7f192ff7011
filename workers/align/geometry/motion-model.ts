import { centreOf, compose, IDENTITY, invert, mapCorners, type Point, type Transform } from './transform.js';
import type { Rectangle } from '../../pixels/geometry/rectangle.js';

export type MotionModel = 'translation' | 'rigid' | 'similarity' | 'affine' | 'homography';

const SHIFTS: Transform[] = [
  [0, 0, 1, 0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 0, 1, 0, 0, 0],
];
const TURN: Transform = [0, -1, 0, 1, 0, 0, 0, 0, 0];
const ZOOM: Transform = [1, 0, 0, 0, 1, 0, 0, 0, 0];
const SHEARS: Transform[] = [
  [1, 0, 0, 0, -1, 0, 0, 0, 0],
  [0, 1, 0, 1, 0, 0, 0, 0, 0],
];
const TILTS: Transform[] = [
  [0, 0, 0, 0, 0, 0, 1, 0, 0],
  [0, 0, 0, 0, 0, 0, 0, 1, 0],
];

/** Each model frees the first so many of these small motions. */
const GENERATORS = [...SHIFTS, TURN, ZOOM, ...SHEARS, ...TILTS];

export const PARAMETERS: Record<MotionModel, number> = {
  translation: 2,
  rigid: 3,
  similarity: 4,
  affine: 6,
  homography: 8,
};

/** A model without its shears and tilts. */
export function plainer(model: MotionModel): MotionModel {
  return PARAMETERS[model] > PARAMETERS.similarity ? 'similarity' : model;
}

/** No frame of a stack is this much larger or smaller than the next. */
const LARGEST_STRETCH = 2.5;

/** Whether a pose keeps an area's sides and diagonals near their lengths. A frame that matches nothing may not. */
export function isPlausible(pose: Transform, area: Rectangle): boolean {
  const before = mapCorners(IDENTITY, area);
  const after = mapCorners(pose, area);
  const length = (corners: Point[], i: number, j: number) =>
    Math.hypot(corners[i]!.x - corners[j]!.x, corners[i]!.y - corners[j]!.y);
  for (let i = 1; i < 4; i++) {
    for (let j = 0; j < i; j++) {
      if (!(Math.abs(Math.log(length(after, i, j) / length(before, i, j))) < Math.log(LARGEST_STRETCH)))
        return false;
    }
  }
  return true;
}

/**
 * Small motions of an area. Each parameter is in pixels: it moves the area's rim by about that much, which keeps
 * the normal equations well scaled.
 */
export class MotionBasis {
  readonly parameters: number;
  /** The mean square motion over the area that each parameter causes. */
  readonly reach: number[];
  readonly #generators: Transform[];
  readonly #radius: number;
  readonly #fromUnit: Transform;

  constructor(model: MotionModel, area: Rectangle) {
    const { x, y } = centreOf(area);
    this.parameters = PARAMETERS[model];
    this.#generators = GENERATORS.slice(0, this.parameters);
    this.#radius = Math.max(area.width, area.height) / 2;
    this.#fromUnit = [this.#radius, 0, x, 0, this.#radius, y, 0, 0, 1];
    // The mean of a quadratic over a rectangle is its value this far from the centre.
    const typical = this.motionAt(x + area.width / Math.sqrt(12), y + area.height / Math.sqrt(12));
    this.reach = typical.map((motion) => motion[0]! ** 2 + motion[3]! ** 2);
  }

  /** For each parameter: a point's motion across and its slopes in x and y, then the same for motion down. */
  motionAt(x: number, y: number): number[][] {
    const radius = this.#radius;
    const u = (x - this.#fromUnit[2]) / radius;
    const v = (y - this.#fromUnit[5]) / radius;
    return this.#generators.map((g) => {
      const depth = g[6] * u + g[7] * v;
      return [
        g[0] * u + g[1] * v + g[2] - u * depth,
        (g[0] - depth - u * g[6]) / radius,
        (g[1] - u * g[7]) / radius,
        g[3] * u + g[4] * v + g[5] - v * depth,
        (g[3] - v * g[6]) / radius,
        (g[4] - depth - v * g[7]) / radius,
      ];
    });
  }

  /** How much of each shear a pose holds, by parameter. Only the affine model has shears that stand alone. */
  shearOf([a, b, , c, d]: Transform): Map<number, number> {
    if (this.parameters !== PARAMETERS.affine) return new Map();
    const [cos, sin] = [a + d, c - b];
    const scale = this.#radius / (cos * cos + sin * sin);
    const first = PARAMETERS.similarity;
    return new Map([
      [first, scale * (cos * (a - d) + sin * (b + c))],
      [first + 1, scale * (cos * (b + c) - sin * (a - d))],
    ]);
  }

  /** The transform for the given parameters, times `share`. */
  transform(values: ArrayLike<number>, share = 1): Transform {
    const m: [...Transform] = [1, 0, 0, 0, 1, 0, 0, 0, 1];
    this.#generators.forEach((generator, k) => {
      for (let i = 0; i < 8; i++) m[i]! += (share * values[k]! * generator[i]!) / this.#radius;
    });
    if (this.parameters === PARAMETERS.rigid) {
      const length = Math.hypot(m[0], m[3]);
      for (const i of [0, 1, 3, 4]) m[i]! /= length;
    }
    return compose(this.#fromUnit, compose(m, invert(this.#fromUnit)));
  }
}
