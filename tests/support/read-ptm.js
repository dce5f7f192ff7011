// Reads a Polynomial Texture Map as RTIViewer does, and shares nothing with the writer.
import { readFileSync } from 'node:fs';

/** Gives its header, and `shade(x, y, light)`: a pixel's red, green and blue under that light, from 0 to 255. */
export function readPtm(path) {
  const file = readFileSync(path);
  let at = 0;
  const [version, format, width, height, scales, biases] = Array.from({ length: 6 }, (_, index) => {
    const line = file.toString('latin1', at, (at = file.indexOf('\n', at) + 1) - 1);
    return index < 2 ? line : index < 4 ? Number(line) : line.split(' ').map(Number);
  });
  const pixels = width * height;
  if (file.length !== at + 9 * pixels) throw new Error(`${path} is not nine bytes a pixel`);
  const shade = (x, y, [u, v]) => {
    const pixel = (height - 1 - y) * width + x;
    const luminance = [u * u, v * v, u * v, u, v, 1].reduce(
      (sum, term, k) => sum + term * Math.trunc((file[at + 6 * pixel + k] - biases[k]) * scales[k]),
      0,
    );
    const colour = file.subarray(at + 6 * pixels + 3 * pixel).subarray(0, 3);
    return [...colour].map((value) => Math.min(Math.max((value * luminance) / 255, 0), 255));
  };
  return { version, format, width, height, scales, biases, shade };
}
