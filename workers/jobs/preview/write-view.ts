import type { Jobs } from '../../../messages/engine.js';
import { pictureSettingsSchema } from '../../../messages/merge.js';
import { shade } from '../../../messages/relight.js';
import { InputError } from '../../images/errors.js';
import { withMark } from '../../images/mark.js';
import { findInput } from '../../images/same-file.js';
import type { Raster } from '../../images/types.js';
import { writePicture } from '../../images/write-picture.js';
import { currentToken } from '../../threads/token.js';
import { toScreen } from '../../pixels/colour/screen-colours.js';
import { drawMerged } from '../view/draw-merged.js';
import { albedoOf, type KeptPage } from '../view/kept-picture.js';

const BAND_ROWS = 64;

/** Writes a kept surface at full size, as the window shows it: in sRGB, as a PNG or else a JPEG. */
export async function writeView(
  page: KeptPage,
  { path, lighting, stops, protectedPaths }: Jobs['save-view']['request'],
): Promise<void> {
  if (await findInput([path], protectedPaths))
    throw new InputError(`${path} is an input, and is never written over. Write the picture elsewhere.`);
  const check = () => currentToken().check();
  const { width, height } = page.levels[0]!;
  const render = ({ samples }: Raster) => {
    for (let top = 0, to = 0; top < height; top += BAND_ROWS) {
      check();
      const grid = { left: 0, top, step: 1, width, height: Math.min(BAND_ROWS, height - top) };
      const pixels = drawMerged(page, grid, 0);
      const albedo = drawMerged(albedoOf(page), grid, stops);
      toScreen(albedo, albedoOf(page).toScreen);
      shade(pixels, albedo, lighting, pixels);
      for (let from = 0; from < pixels.length; from++) if (from % 4 < 3) samples[to++] = pixels[from]!;
    }
  };
  await writePicture(
    path,
    {
      width,
      height,
      channels: 3,
      depth: 'uint8',
      storage: 'lossy',
      metadata: { xmp: withMark(undefined, 'merged') },
      render,
    },
    {
      format: /\.png$/i.test(path) ? 'png' : 'jpeg',
      quality: pictureSettingsSchema.parse({}).quality,
      check,
    },
  );
}
