// Fits a colour times a polynomial of the light's direction to each pixel's values, by least squares.
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import {
  add,
  clamp,
  complement,
  divide,
  most,
  multiply,
  multiplyAdd,
  squareRoot,
  subtract,
} from '../../pixels/planes/arithmetic.js';
import { newPlane, newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';
import type { Method, Stack, Scale } from '../stack.js';
import { problemWithLights } from './check-lights.js';
import { leavesCurvatureOpen, PTM_BIAS, type PtmBasis, ptmBasis, TERMS } from './ptm-basis.js';

/** Adding this to a float leaves no fraction. */
const ROUNDER = 1.5 * 2 ** 23;
/** Where frames are missing, so much of their share goes to keeping the polynomial flat. */
const GAP_DAMPING = 0.03;
/** Small enough for the sums to stay in the processor's cache. */
const PLANES_HELD = 300;

const RING_OF_LIGHTS = 'The lights lie about on one ring, so the PTM can only guess how others would look.';

const rounded = (plane: Plane) => subtract(add(plane, ROUNDER), ROUNDER);
const dot = (a: Plane[], b: Plane[]) =>
  a.reduce((sum, plane, index) => multiplyAdd(plane, b[index]!, sum, sum), newPlane(a[0]!, 0));

/** Turns the sums into the fit to the frames that are there. `lacking` is what the others would add to its equations. */
function closeGaps(amounts: Plane[][], lacking: Plane[][]): void {
  const rows = lacking.map((row, term) => [
    ...row.map((plane, other) => multiplyAdd(plane, -1, Number(term === other))),
    ...amounts.map((colour) => colour[term]!),
  ]);
  rows.forEach((row, term) => term > 0 && multiplyAdd(lacking[0]![0]!, GAP_DAMPING, row[term]!, row[term]));
  rows.forEach((pivot, term) => {
    const divisor = most(pivot[term]!, 1e-5);
    for (const plane of pivot) divide(plane, divisor, plane);
    for (const row of rows.filter((each) => each !== pivot)) {
      const factor = multiply(row[term]!, -1);
      row.forEach((plane, column) => multiplyAdd(pivot[column]!, factor, plane, plane));
    }
  });
}

/** For each colour, how much of each shape its values hold. */
function project(stack: Stack, { shapes }: PtmBasis, scale: Scale, area: Rectangle): Plane[][] {
  const amounts = Array.from({ length: stack.colours }, () => newPlanes(TERMS, area, 0));
  const lacking = shapes.map(() => newPlanes(TERMS, area, 0));
  let hasGaps = false;
  stack.frames.forEach((_, frame) =>
    withScratch(() => {
      const { colours, cover } = scale.read(frame, area);
      const here = shapes.map((shape) => shape[frame]!);
      const addTo = (sums: Plane[], plane: Plane, factor = 1) =>
        sums.forEach((sum, term) =>
          multiplyAdd(plane, (factor * here[term]!) / stack.frames.length, sum, sum),
        );
      colours.forEach((plane, colour) =>
        addTo(amounts[colour]!, cover ? multiply(plane, cover, plane) : plane),
      );
      if (!cover) return;
      hasGaps = true;
      complement(cover, cover);
      lacking.forEach((row, term) => addTo(row, cover, here[term]));
    }),
  );
  if (hasGaps) closeGaps(amounts, lacking);
  return amounts;
}

/** The luminance's amounts that fit best for a colour. */
function luminanceFor(colour: Plane[], amounts: Plane[][]): Plane[] {
  const strength = dot(colour, colour);
  const across = (term: number) => amounts.map((each) => each[term]!);
  return amounts[0]!.map((_, term) => divide(dot(colour, across(term)), strength));
}

/** The colour that fits best with a luminance whose mean square is 1. */
function colourOf(amounts: Plane[][]): Plane[] {
  const rough = amounts.map((each) => squareRoot(dot(each, each)));
  const luminance = luminanceFor(rough, amounts);
  const size = squareRoot(dot(luminance, luminance));
  return amounts.map((each) => divide(dot(each, luminance), size));
}

/** The coefficients' bytes over 255, each making up for the rounding of those after it, and the luminance they hold. */
function quantise(luminance: Plane[], { mixing, scales }: PtmBasis) {
  const held = newPlanes(TERMS, luminance[0]!, 0);
  const bytes: Plane[] = [];
  for (let term = TERMS - 1; term >= 0; term--) {
    const step = scales[term]! / 255;
    const exact = divide(subtract(luminance[term]!, held[term]!), mixing[term]![term]! * step);
    const steps = rounded(clamp(exact, -PTM_BIAS, 255 - PTM_BIAS));
    held.forEach((plane, row) => multiplyAdd(steps, step * mixing[row]![term]!, plane, plane));
    bytes[term] = multiplyAdd(steps, 1 / 255, PTM_BIAS / 255);
  }
  return { bytes, held };
}

export const ptm: Method<PtmBasis> = {
  isPointwise: true,
  judgeLights(lights) {
    const problem = problemWithLights(lights, TERMS, 'A PTM needs at least six');
    return problem ? { problem } : { warning: leavesCurvatureOpen(lights) ? RING_OF_LIGHTS : undefined };
  },
  margin: () => 0,
  planesPerFrame: ({ frames }) => PLANES_HELD / frames.length,
  survey: ({ frames }) => ptmBasis(frames.map(({ light }) => light!)),
  render(stack, basis, scale, area) {
    const amounts = project(stack, basis, scale, area);
    const { bytes, held } = quantise(luminanceFor(colourOf(amounts), amounts), basis);
    const [constant, u, v, ...quadratic] = bytes;
    // Fitted again, the colour makes up for the rounding of the constant.
    const colour = amounts.map((each) => divide(dot(each, held), dot(held, held)));
    // The parts are the bytes over 255 of u², v² and uv, and of u, v and 1.
    return {
      picture: [0, 1, 2].map((index) => colour[index] ?? colour[0]!),
      quadratic,
      linear: [u!, v!, constant!],
    };
  },
};
