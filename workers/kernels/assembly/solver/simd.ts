export function sumLanes(v: v128): f32 {
  const pairs = f32x4.add(v, f32x4.shuffle(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** The index inside 0..size-1 that `index` is a mirror image of. */
export function mirror(index: i32, size: i32): i32 {
  if (index < 0) index = -1 - index;
  if (index >= size) index = 2 * size - 1 - index;
  return max(index, 0);
}
