import type { FileHandle } from 'node:fs/promises';
import { chromaticities } from '../colour/gamut.js';
import type { LightPicture } from './light-picture.js';

const STRIP_ROWS = 64;

/** Radiance's `.hdr`: three mantissas and their common exponent for each pixel, without run-length coding. */
export async function writeRgbe(
  file: FileHandle,
  { width, height, channels, gamut, render }: LightPicture,
): Promise<void> {
  const primaries = chromaticities(gamut)
    .map((each) => each.toFixed(4))
    .join(' ');
  await file.writeFile(
    `#?RADIANCE\nFORMAT=32-bit_rle_rgbe\nPRIMARIES= ${primaries}\n\n-Y ${height} +X ${width}\n`,
  );
  const next = channels < 3 ? 0 : 1;
  for (let top = 0; top < height; top += STRIP_ROWS) {
    const light = render(top, Math.min(STRIP_ROWS, height - top));
    const bytes = new Uint8ClampedArray((4 * light.length) / channels);
    for (let from = 0, to = 0; from < light.length; from += channels, to += 4) {
      const [red, green, blue] = [light[from]!, light[from + next]!, light[from + 2 * next]!];
      const brightest = Math.max(red, green, blue);
      if (!(brightest > 1e-32)) continue;
      const exponent = Math.floor(Math.log2(brightest)) + 1;
      const scale = 256 / 2 ** exponent;
      bytes[to] = Math.floor(red * scale);
      bytes[to + 1] = Math.floor(green * scale);
      bytes[to + 2] = Math.floor(blue * scale);
      bytes[to + 3] = exponent + 128;
    }
    await file.writeFile(new Uint8Array(bytes.buffer));
  }
}
