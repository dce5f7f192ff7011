import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { decodeSrgb } from '#out/workers/images/colour/curves.js';
import { saveDng, TUNGSTEN } from '../../support/images.js';
import { sampleIn } from './picture-support.js';
import { SIZE } from './support.js';

/** Photographs a gray scene under a bulb as DNG files, one for each of the `stops`. Gives their folder. */
export async function rawStackIn(folder, stops = [0, 0, 0]) {
  const { frames } = await sampleIn(join(folder, '.scene'), 'light', { frames: 2 });
  const gray = await sharp(frames[0].path).extractChannel(1).raw().toBuffer();
  const directory = join(folder, 'raw');
  mkdirSync(directory);
  for (const [index, stop] of stops.entries()) {
    const lightAt = (x, y) =>
      0.5 * 2 ** stop * decodeSrgb(gray[y * SIZE.width + Math.min(x + 2 * index, SIZE.width - 1)] / 255);
    const exposure = { lamp: TUNGSTEN, seconds: 2 ** stop / 50, full: 0.9 };
    saveDng(join(directory, `shot-${index + 1}.dng`), SIZE.width, SIZE.height, lightAt, exposure);
  }
  return directory;
}
