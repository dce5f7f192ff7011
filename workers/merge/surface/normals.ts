import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import {
  add,
  brightness,
  choose,
  divide,
  fold,
  less,
  lookUp,
  most,
  multiply,
  multiplyAdd,
  squareRoot,
  subtract,
} from '../../pixels/planes/arithmetic.js';
import { newPlane, newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';
import { inverseByRoot } from '../../pixels/colour/encoding.js';
import type { Method, Stack, Scale } from '../stack.js';
import { problemWithLights } from './check-lights.js';
import { fitNormals, type Vectors } from './fit-normals.js';

/** A value so far below white has more noise than colour. */
const DIM_LIGHT = 0.002;
/** Steeper slopes, of over 81 degrees, are too unsure to build heights on. */
const LEAST_NORMAL_Z = 0.15;
const LEAST_VALUES = 3;

/** Each frame's brightness as light, and the sum of their colours, in which a highlight counts as any other value. */
function readLight(stack: Stack, scale: Scale, area: Rectangle, withColour: boolean) {
  const values = newPlanes(stack.frames.length, area);
  const counts = newPlane(area, 0);
  const hues = newPlanes(withColour ? stack.colours : 0, area, 0);
  let whole = 0;
  const { toLight } = stack;
  stack.frames.forEach((_, frame) =>
    withScratch(() => {
      const { colours, cover } = scale.read(frame, area);
      for (const plane of colours) {
        if (toLight) lookUp(plane, toLight, plane);
        else most(plane, 0, plane);
      }
      const value = brightness(colours, values[frame]);
      const level = withColour && add(value, DIM_LIGHT);
      if (level) hues.forEach((sum, colour) => add(sum, divide(colours[colour]!, level), sum));
      if (!cover) return void whole++;
      const isThere = subtract(cover, 0.5);
      choose(isThere, value, -1, value);
      add(counts, choose(isThere, 1, 0), counts);
    }),
  );
  return { values, counts: add(counts, whole, counts), hues };
}

const lengthOf = (vectors: Vectors) =>
  squareRoot(
    fold(
      vectors.map((plane) => multiply(plane, plane)),
      add,
    ),
  );

/** What is black in every frame, or lies in too few, faces the camera. None faces away from it. */
function normalsOf([x, y, z]: Vectors, counts: Plane): Vectors {
  const facing: Vectors = [x, y, most(z, 0)];
  const length = choose(less(counts, LEAST_VALUES), 0, lengthOf(facing));
  return facing.map((plane, axis) => choose(length, divide(plane, length), Number(axis === 2))) as Vectors;
}

export const normals: Method<null> = {
  isPointwise: true,
  judgeLights: (lights) => ({
    problem: problemWithLights(lights, LEAST_VALUES, 'Normals need at least three'),
  }),
  margin: () => 0,
  planesPerFrame: () => 1,
  survey: () => null,
  render(stack, _, scale, area, wanted) {
    const { values, counts, hues } = readLight(stack, scale, area, wanted.includes('albedo'));
    const lights = stack.frames.map(({ light }) => light!);
    const fitted = fitNormals(values, counts, lights, stack.check);
    const [x, y, z] = normalsOf(fitted, counts);
    const albedo = lengthOf(fitted);
    const run = most(z, LEAST_NORMAL_Z);
    const inverse = stack.toLight && inverseByRoot(stack.toLight);
    const toValues = (light: Plane) => (inverse ? lookUp(squareRoot(light, light), inverse, light) : light);
    return {
      picture: [x, y, z].map((plane) => multiplyAdd(plane, 0.5, 0.5)),
      albedo: hues.map((hue) => toValues(multiply(divide(hue, brightness(hues)), albedo))),
      // Heights are built from the slope across, the slope down and the albedo.
      height: [multiply(divide(x, run), -1), divide(y, run), albedo],
    };
  },
};
