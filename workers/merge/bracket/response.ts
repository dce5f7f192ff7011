// A camera's response and a bracket's exposures, from values that neighbouring frames give to the same light. The
// equations are those of Debevec and Malik (1997), for a curve that is sRGB's unless the frames say otherwise.
import { type Equation, leastSquares } from '../least-squares.js';
import { type Table, tabulate } from '../../pixels/planes/arithmetic.js';
import { quantile } from '../planes/ranks.js';
import { decodeSrgb } from '../../pixels/colour/encoding.js';

/** The values of one light in a frame and in the next brighter one. */
export type Pairs = [darker: number, brighter: number][];

const KNOTS = 24;
/** Against the pairs, which weigh 1 together. It also settles what even steps of exposure leave open. */
const STIFFNESS = 0.01;
const TABLE_STEPS = 4096;
/** Every curve gives this value the light that sRGB does, since its ends are too unsure to hold it by. */
const ANCHOR = 0.5;

/** Cameras differ least in the middle, and both ends may be clipped. */
const reliability = ([darker, brighter]: Pairs[0]) =>
  Math.max(0, Math.min(darker - 0.02, 0.96 - brighter, 0.2));

/** In stops, if the curve is sRGB's. */
export function estimateStep(pairs: Pairs): number | undefined {
  const best = Math.max(...pairs.map(reliability));
  const steps = pairs
    .filter((pair) => reliability(pair) > best / 2)
    .map(([darker, brighter]) => Math.log2(decodeSrgb(brighter) / decodeSrgb(darker)));
  return steps.length > 0 ? quantile(steps, 0.5) : undefined;
}

/** A curve of another contrast scales all the estimates alike; so it is their proportions that must fit. */
export function arePlausible(steps: number[], estimates: (number | undefined)[]): boolean {
  const compared = steps.flatMap((step, index) =>
    estimates[index] === undefined ? [] : { step, seen: estimates[index] },
  );
  if (compared.length === 0) return true;
  const scale =
    compared.reduce((sum, { seen }) => sum + seen, 0) / compared.reduce((sum, { step }) => sum + step, 0);
  return (
    scale > 0.45 &&
    scale < 3 &&
    compared.every(({ step, seen }) => Math.abs(seen - scale * step) < 0.4 + 0.3 * seen)
  );
}

const logOfSrgb = (value: number) => Math.log2(decodeSrgb(value));

/** What may be added to the logarithm of sRGB's curve: a step towards a straight line, and a spline. */
function termsAt(value: number): number[] {
  const position = value * (KNOTS - 1);
  const knots = Array.from({ length: KNOTS }, (_, knot) => Math.max(0, 1 - Math.abs(position - knot)));
  return [Math.log2(value) - logOfSrgb(value), ...knots];
}

function regularisers(): Equation[] {
  const spread = (first: number, taps: number[]) =>
    Array.from({ length: KNOTS + 1 }, (_, index) => taps[index - first] ?? 0);
  const bends = Array.from({ length: KNOTS - 2 }, (_, knot) => spread(knot + 1, [1, -2, 1]));
  const sizes = Array.from({ length: KNOTS + 1 }, (_, index) => spread(index, [1]));
  return [
    ...bends.map((terms) => ({ terms, value: 0, weight: STIFFNESS })),
    ...sizes.map((terms) => ({ terms, value: 0, weight: 1e-6 })),
    { terms: termsAt(ANCHOR), value: 0, weight: 1 },
  ];
}

/** The light for each value. `steps` are the stops between the frames of each list of pairs. */
export function recoverResponse(pairs: Pairs[], steps: number[]): Table {
  const seen = pairs.flatMap((list, index) =>
    list
      .filter((pair) => reliability(pair) > 0)
      .map((pair): Equation => {
        const [low, high] = [termsAt(pair[0]), termsAt(pair[1])];
        const value = steps[index]! - logOfSrgb(pair[1]) + logOfSrgb(pair[0]);
        return { terms: high.map((term, at) => term - low[at]!), value, weight: reliability(pair) ** 2 };
      }),
  );
  const total = seen.reduce((sum, { weight }) => sum + weight, 0);
  const amounts = leastSquares(
    [...seen.map((each) => ({ ...each, weight: each.weight / total })), ...regularisers()],
    KNOTS + 1,
  );
  let light = 0;
  return tabulate((value) => {
    if (value === 0) return 0;
    const log = termsAt(value).reduce((sum, term, index) => sum + term * amounts[index]!, logOfSrgb(value));
    return (light = Math.max(light, 2 ** log));
  }, TABLE_STEPS);
}
