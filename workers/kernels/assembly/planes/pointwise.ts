import { addProduct } from '../solver/simd';

/** In the order of `OPERATIONS` in workers/kernels/merge.ts. */
const enum Operation {
  MultiplyAdd,
  Mix,
  Clamp,
  Subtract,
  Divide,
  Least,
  Most,
  Choose,
  Less,
  Distance,
  SquareRoot,
  Logarithm,
  Exponential,
}

/** A float's bits are its exponent, and a series gives the rest to a millionth. */
function logarithm(a: v128): v128 {
  const one = f32x4.splat(1);
  const positive = f32x4.pmax(f32x4.splat(1e-30), a);
  // Counting from the root of a half leaves a rest near 1, where the series is short.
  const exponent = i32x4.shr_s(i32x4.sub(positive, i32x4.splat(0x3f3504f3)), 23);
  const rest = i32x4.sub(positive, i32x4.shl(exponent, 23));
  const ratio = f32x4.div(f32x4.sub(rest, one), f32x4.add(rest, one));
  const square = f32x4.mul(ratio, ratio);
  const tail = addProduct(f32x4.splat(0.9615), square, f32x4.splat(0.5977));
  return addProduct(f32x4.convert_i32x4_s(exponent), ratio, addProduct(f32x4.splat(2.88539), square, tail));
}

/** The whole part goes into a float's exponent, and a series gives the rest to a few millionths. */
function exponential(a: v128): v128 {
  const limited = f32x4.pmin(f32x4.splat(100), f32x4.pmax(f32x4.splat(-100), a));
  const whole = f32x4.nearest(limited);
  const rest = f32x4.sub(limited, whole);
  let sum = addProduct(f32x4.splat(0.00967), rest, f32x4.splat(0.00134));
  sum = addProduct(f32x4.splat(0.0555035), rest, sum);
  sum = addProduct(f32x4.splat(0.2402222), rest, sum);
  sum = addProduct(f32x4.splat(0.6931472), rest, sum);
  return i32x4.add(addProduct(f32x4.splat(1), rest, sum), i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 23));
}

function operate(operation: Operation, a: v128, b: v128, c: v128): v128 {
  const zero = f32x4.splat(0);
  if (operation === Operation.MultiplyAdd) return addProduct(c, a, b);
  if (operation === Operation.Mix) return addProduct(a, f32x4.sub(b, a), c);
  if (operation === Operation.Clamp) return f32x4.pmin(c, f32x4.pmax(b, a));
  if (operation === Operation.Subtract) return f32x4.sub(a, b);
  if (operation === Operation.Divide) return v128.and(f32x4.div(a, b), f32x4.ne(b, zero));
  if (operation === Operation.Least) return f32x4.pmin(a, b);
  if (operation === Operation.Most) return f32x4.pmax(a, b);
  if (operation === Operation.Choose) return v128.bitselect(b, c, f32x4.gt(a, zero));
  if (operation === Operation.Less) return v128.and(f32x4.splat(1), f32x4.lt(a, b));
  if (operation === Operation.Distance) return f32x4.abs(f32x4.sub(a, b));
  if (operation === Operation.Logarithm) return inline.always(logarithm(a));
  if (operation === Operation.Exponential) return inline.always(exponential(a));
  return f32x4.sqrt(f32x4.pmax(zero, a));
}

function sweep(operation: Operation, target: usize, count: i32, operands: usize): void {
  const a = load<usize>(operands);
  const b = load<usize>(operands, 4);
  const c = load<usize>(operands, 8);
  // A constant lies before the operands, as one vector that stands for every pixel.
  const bMask = b < operands ? 0 : -1;
  const cMask = c < operands ? 0 : -1;
  for (let at = 0; at < 4 * count; at += 16) {
    const result = inline.always(
      operate(operation, v128.load(a + at), v128.load(b + (at & bMask)), v128.load(c + (at & cMask))),
    );
    v128.store(target + at, result);
  }
}

/** `operands` lists three addresses. Spelling out the commonest operations gives each a loop without branches. */
export function apply(operation: Operation, target: usize, count: i32, operands: usize): void {
  if (operation === Operation.MultiplyAdd)
    inline.always(sweep(Operation.MultiplyAdd, target, count, operands));
  else if (operation === Operation.Mix) inline.always(sweep(Operation.Mix, target, count, operands));
  else if (operation === Operation.Clamp) inline.always(sweep(Operation.Clamp, target, count, operands));
  else if (operation === Operation.Subtract)
    inline.always(sweep(Operation.Subtract, target, count, operands));
  else if (operation === Operation.Least) inline.always(sweep(Operation.Least, target, count, operands));
  else if (operation === Operation.Most) inline.always(sweep(Operation.Most, target, count, operands));
  else if (operation === Operation.Divide) inline.always(sweep(Operation.Divide, target, count, operands));
  else if (operation === Operation.SquareRoot)
    inline.always(sweep(Operation.SquareRoot, target, count, operands));
  else sweep(operation, target, count, operands);
}

/** Below this a weight is nothing, and must not become a denormal number, which is slow. */
const NEGLIGIBLE: f32 = 1e-12;

function squared(values: v128, times: i32): v128 {
  for (; times > 0; times--) {
    values = f32x4.mul(values, values);
    values = v128.and(values, f32x4.gt(values, f32x4.splat(NEGLIGIBLE)));
  }
  return values;
}

/**
 * Enters a score, whose weight is its `squarings`-fold square, and gives its share of all weights so far. `total`
 * counts in weights of the `best` score, so that no power overflows.
 */
export function contest(
  best: usize,
  total: usize,
  score: usize,
  share: usize,
  count: i32,
  squarings: i32,
): void {
  const tiny = f32x4.splat(1e-30);
  for (let at = 0; at < 4 * count; at += 16) {
    const before = v128.load(best + at);
    const entry = f32x4.pmax(tiny, v128.load(score + at));
    const leads = f32x4.gt(entry, before);
    const top = f32x4.pmax(before, entry);
    const ratio = inline.always(squared(f32x4.div(f32x4.pmin(before, entry), top), squarings));
    const weight = v128.bitselect(f32x4.splat(1), ratio, leads);
    const sum = addProduct(weight, v128.load(total + at), v128.bitselect(ratio, f32x4.splat(1), leads));
    v128.store(best + at, top);
    v128.store(total + at, sum);
    v128.store(share + at, f32x4.div(weight, sum));
  }
}

/** Interpolates in a table of `steps` + 2 floats, whose entry `steps` is for 1. Values are clamped to 0..1. */
export function lookUp(source: usize, target: usize, count: i32, table: usize, steps: i32): void {
  // Adding this to a whole number leaves it in the float's low bits.
  const shifter = f32x4.splat(8388608);
  for (let at = 0; at < 4 * count; at += 16) {
    const unit = f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), v128.load(source + at)));
    const position = f32x4.mul(unit, f32x4.splat(<f32>steps));
    const floor = f32x4.floor(position);
    const places = i32x4.add(
      i32x4.shl(f32x4.add(floor, shifter), 2),
      i32x4.splat(<i32>table - (0x4b000000 << 2)),
    );
    const front = v128.load64_lane(
      i32x4.extract_lane(places, 1),
      v128.load64_zero(i32x4.extract_lane(places, 0)),
      1,
    );
    const back = v128.load64_lane(
      i32x4.extract_lane(places, 3),
      v128.load64_zero(i32x4.extract_lane(places, 2)),
      1,
    );
    const below = f32x4.shuffle(front, back, 0, 2, 4, 6);
    const above = f32x4.shuffle(front, back, 1, 3, 5, 7);
    v128.store(target + at, addProduct(below, f32x4.sub(above, below), f32x4.sub(position, floor)));
  }
}

/** Leaves the lesser of each pair of values in `low`, and the greater in `high`. */
export function order(low: usize, high: usize, count: i32): void {
  for (let at = 0; at < 4 * count; at += 16) {
    const a = v128.load(low + at);
    const b = v128.load(high + at);
    v128.store(low + at, f32x4.pmin(a, b));
    v128.store(high + at, f32x4.pmax(a, b));
  }
}

/** Takes each pixel from the plane that `ranks` names, rounded down. `planes` lists their addresses. */
export function pick(planes: usize, ranks: usize, target: usize, count: i32): void {
  for (let at = 0; at < 4 * count; at += 4) {
    const plane = load<usize>(planes + 4 * <i32>load<f32>(ranks + at));
    store<f32>(target + at, load<f32>(plane + at));
  }
}
