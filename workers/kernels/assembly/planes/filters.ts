// Burt and Adelson's binomial filter, and a 3x3 maximum. Past an edge, its pixels repeat. Each filter goes down into
// `line`, which needs a row of floats with 16 bytes before it, and then across. No target may be the source.
import { addProduct } from '../solver/simd';

function rowAt(source: usize, width: i32, height: i32, y: i32): usize {
  return source + 4 * width * min(max(y, 0), height - 1);
}

function repeatEnds(line: usize, width: i32): void {
  v128.store(line - 16, v128.load32_splat(line));
  v128.store(line + 4 * width, v128.load32_splat(line + 4 * width - 4));
}

function binomial(a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  const outer = f32x4.mul(f32x4.add(a, e), f32x4.splat(0.0625));
  return addProduct(addProduct(outer, f32x4.add(b, d), f32x4.splat(0.25)), c, f32x4.splat(0.375));
}

function smoothDown(source: usize, width: i32, height: i32, y: i32, line: usize): void {
  const a = rowAt(source, width, height, y - 2);
  const b = rowAt(source, width, height, y - 1);
  const c = rowAt(source, width, height, y);
  const d = rowAt(source, width, height, y + 1);
  const e = rowAt(source, width, height, y + 2);
  for (let at = 0; at < 4 * width; at += 16) {
    const sum = inline.always(
      binomial(v128.load(a + at), v128.load(b + at), v128.load(c + at), v128.load(d + at), v128.load(e + at)),
    );
    v128.store(line + at, sum);
  }
  repeatEnds(line, width);
}

function smoothAcross(first: usize): v128 {
  return inline.always(
    binomial(
      v128.load(first),
      v128.load(first, 4),
      v128.load(first, 8),
      v128.load(first, 12),
      v128.load(first, 16),
    ),
  );
}

export function blur(source: usize, width: i32, height: i32, target: usize, line: usize): void {
  for (let y = 0; y < height; y++, target += 4 * width) {
    smoothDown(source, width, height, y, line);
    for (let at = 0; at < 4 * width; at += 16)
      v128.store(target + at, inline.always(smoothAcross(line + at - 8)));
  }
}

/** Keeps the even pixels of the blurred plane. */
export function reduce(source: usize, width: i32, height: i32, target: usize, line: usize): void {
  const rowBytes = 4 * ((width + 1) >> 1);
  for (let y = 0; y < height; y += 2, target += rowBytes) {
    smoothDown(source, width, height, y, line);
    for (let at = 0; at < rowBytes; at += 16) {
      const front = inline.always(smoothAcross(line + 2 * at - 8));
      const back = inline.always(smoothAcross(line + 2 * at + 8));
      v128.store(target + at, f32x4.shuffle(front, back, 0, 2, 4, 6));
    }
  }
}

function onPixel(before: v128, own: v128, after: v128): v128 {
  return addProduct(f32x4.mul(f32x4.add(before, after), f32x4.splat(0.125)), own, f32x4.splat(0.75));
}

function between(own: v128, after: v128): v128 {
  return f32x4.mul(f32x4.add(own, after), f32x4.splat(0.5));
}

/** The reverse of `reduce`. The size is the target's. */
export function expand(source: usize, width: i32, height: i32, target: usize, line: usize): void {
  const halfWidth = (width + 1) >> 1;
  const halfHeight = (height + 1) >> 1;
  for (let y = 0; y < height; y++, target += 4 * width) {
    const above = rowAt(source, halfWidth, halfHeight, (y >> 1) - 1);
    const own = rowAt(source, halfWidth, halfHeight, y >> 1);
    const below = rowAt(source, halfWidth, halfHeight, (y >> 1) + 1);
    for (let at = 0; at < 4 * halfWidth; at += 16) {
      const middle = v128.load(own + at);
      const next = v128.load(below + at);
      v128.store(
        line + at,
        y & 1 ? between(middle, next) : inline.always(onPixel(v128.load(above + at), middle, next)),
      );
    }
    repeatEnds(line, halfWidth);
    for (let at = 0; at < 4 * halfWidth; at += 16) {
      const middle = v128.load(line + at);
      const next = v128.load(line + at, 4);
      const even = inline.always(onPixel(v128.load(line + at - 4), middle, next));
      const odd = between(middle, next);
      v128.store(target + 2 * at, f32x4.shuffle(even, odd, 0, 4, 1, 5));
      v128.store(target + 2 * at, f32x4.shuffle(even, odd, 2, 6, 3, 7), 16);
    }
  }
}

function greatest(a: usize, b: usize, c: usize): v128 {
  return f32x4.pmax(f32x4.pmax(v128.load(a), v128.load(b)), v128.load(c));
}

export function dilate(source: usize, width: i32, height: i32, target: usize, line: usize): void {
  for (let y = 0; y < height; y++, target += 4 * width) {
    const above = rowAt(source, width, height, y - 1);
    const own = rowAt(source, width, height, y);
    const below = rowAt(source, width, height, y + 1);
    for (let at = 0; at < 4 * width; at += 16)
      v128.store(line + at, inline.always(greatest(above + at, own + at, below + at)));
    repeatEnds(line, width);
    for (let at = 0; at < 4 * width; at += 16)
      v128.store(target + at, inline.always(greatest(line + at - 4, line + at, line + at + 4)));
  }
}
