import type { Primaries } from '../colour/profile.js';

/** Linear light to be written, as gray or RGB with or without alpha. Its rows are made when they are asked for. */
export interface LightPicture {
  width: number;
  height: number;
  channels: number;
  /** sRGB's if absent, as both formats assume. */
  primaries?: Primaries;
  render(top: number, rows: number): Float32Array;
}

/** x and y of red, green, blue and white. */
export function chromaticities(primaries: Primaries): number[] {
  const white = [0, 1, 2].map((axis) => primaries.reduce((sum, primary) => sum + primary[axis]!, 0));
  return [...primaries, white].flatMap(([x = 0, y = 0, z = 0]) => [x / (x + y + z), y / (x + y + z)]);
}
