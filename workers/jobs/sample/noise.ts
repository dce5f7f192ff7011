/** A repeatable number in [0, 1) for three integers. */
export function hash(a: number, b: number, c: number): number {
  let bits = Math.imul(a, 0x27d4eb2d) ^ Math.imul(b, 0x165667b1) ^ Math.imul(c + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits >>> 8) / 0x1000000;
}

/** Rises smoothly from 0 at `from` to 1 at `to`, which may lie on either side. */
export function ramp(from: number, to: number, value: number): number {
  const share = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return share * share * (3 - 2 * share);
}

export function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

function noise(x: number, y: number, seed: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const across = ramp(0, 1, x - column);
  const upper = mix(hash(column, row, seed), hash(column + 1, row, seed), across);
  const lower = mix(hash(column, row + 1, seed), hash(column + 1, row + 1, seed), across);
  return mix(upper, lower, ramp(0, 1, y - row)) - 0.5;
}

/** Blotches about one unit wide, with ever finer and fainter ones on top; within -1 to 1. */
export function clouds(x: number, y: number, octaves: number, seed: number): number {
  let sum = 0;
  for (let octave = 0, weight = 1; octave < octaves; octave++, weight *= 0.55) {
    // Turning each octave hides the grid.
    const turned = 1.9 * x + 1.2 * y;
    y = 1.9 * y - 1.2 * x;
    x = turned;
    sum += weight * noise(x / 2.25, y / 2.25, seed + octave);
  }
  return sum;
}
