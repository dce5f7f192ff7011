// The polynomial of a Polynomial Texture Map (Malzbender, Gelb and Wolters, 2001), for one set of lights.
import type { Direction } from '../../../messages/lights.js';

export const TERMS = 6;
/** The byte that stands for a coefficient of zero. */
export const PTM_BIAS = 128;
/** Holds the curvature at zero where the lights leave it open, as a single ring of them does. */
const CURVATURE_DAMPING = 0.006;
/** Only lights that are badly spread allow larger coefficients, and no surface needs them. */
const LARGEST_COEFFICIENT = 8;

/** From the constant up, so that the lower terms can make up for the rounding of the higher. */
const termsOf = ([u, v]: Direction) => [1, u, v, u * u, v * v, u * v];

export interface PtmBasis {
  /** For each term, its values under the lights, made orthogonal to the earlier terms' and of a mean square of 1. */
  shapes: number[][];
  /** Upper triangular: takes coefficients to amounts of the shapes. */
  mixing: number[][];
  /** For each term, what one step of its byte adds to a luminance on which white is 255. */
  scales: number[];
}

export function ptmBasis(lights: Direction[]): PtmBasis {
  const meanProduct = (a: number[], b: number[]) =>
    a.reduce((sum, value, index) => sum + value * b[index]!, 0) / lights.length;
  const damping = CURVATURE_DAMPING * Math.sqrt(lights.length);
  const mixing = Array.from({ length: TERMS }, () => Array<number>(TERMS).fill(0));
  const shapes: number[][] = [];
  for (let term = 0; term < TERMS; term++) {
    let shape = [
      ...lights.map((light) => termsOf(light)[term]!),
      ...[3, 4, 5].map((curved) => (curved === term ? damping : 0)),
    ];
    shapes.forEach((earlier, row) => {
      const amount = (mixing[row]![term] = meanProduct(shape, earlier));
      shape = shape.map((value, index) => value - amount * earlier[index]!);
    });
    const size = (mixing[term]![term] = Math.sqrt(meanProduct(shape, shape)));
    shapes.push(shape.map((value) => value / size));
  }
  return { shapes, mixing, scales: largestCoefficients(mixing).map(scaleFor) };
}

/** No luminance with a mean square of 1 has larger ones, so the file's scales need no pass over the picture. */
function largestCoefficients(mixing: number[][]): number[] {
  const inverse: number[][] = [];
  for (let row = TERMS - 1; row >= 0; row--) {
    const factors = mixing[row]!;
    inverse[row] = factors.map((_, column) => {
      const later = factors.reduce(
        (sum, factor, k) => (k > row ? sum + factor * inverse[k]![column]! : sum),
        0,
      );
      return (Number(row === column) - later) / factors[row]!;
    });
  }
  return inverse.map((row) => Math.hypot(...row));
}

/** A whole number, since RTIViewer cuts off a coefficient's fraction. */
const scaleFor = (largest: number) =>
  Math.ceil((255 * Math.min(largest, LARGEST_COEFFICIENT)) / (255 - PTM_BIAS));

/** Whether the lights lie about on one ring or other conic, which leaves the polynomial open elsewhere. */
export const leavesCurvatureOpen = (lights: Direction[]) =>
  ptmBasis(lights).mixing.some((row, term) => row[term]! < 2 * CURVATURE_DAMPING);
