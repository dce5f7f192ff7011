// Runs on a Web Worker. The picture lives in photon's WebAssembly memory, and only there.
import { loadStoppable, move } from 'stillstack/threads';

const OIL_PASSES = 8;
const OIL_INTENSITY = 55;

export async function openDarkroom() {
  const { value: photon, attempt } = await loadStoppable(() => import('@silvia-odwyer/photon'));
  let image;

  const filters = {
    oil(log) {
      for (let radius = 1; radius <= OIL_PASSES; radius++) {
        photon.oil(image, radius, OIL_INTENSITY);
        log(`Pass ${radius} of ${OIL_PASSES} is done`);
      }
    },
    sepia: () => photon.sepia(image),
    emboss: () => photon.emboss(image),
  };

  return {
    load(pixels, width, height) {
      image?.free();
      image = new photon.PhotonImage(pixels, width, height);
    },
    // A stop, even in the middle of a pass, puts the picture back as it was before the first.
    apply: (name, log) => attempt(() => filters[name](log)),
    read: () => ({
      pixels: move(image.get_raw_pixels()),
      width: image.get_width(),
      height: image.get_height(),
    }),
  };
}
