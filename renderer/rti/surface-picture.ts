// The page shades a surface itself, so that the light follows the pointer with no call to the engine and no GPU.
import { type Lighting, shade } from '../../messages/relight.js';
import { fetchPicture, type Order, type Picture } from '../viewer/picture.js';

interface Maps {
  normals: ImageData;
  albedo: ImageData;
}

const mapsOf = new WeakMap<Picture, Maps>();
let shaded: { context: OffscreenCanvasRenderingContext2D; image: ImageData } | undefined;

function pixelsOf({ bitmap }: Picture): ImageData {
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d', {
    willReadFrequently: true,
  })!;
  context.drawImage(bitmap, 0, 0);
  return context.getImageData(0, 0, bitmap.width, bitmap.height);
}

/** Has the engine draw the albedo that is ordered, and the normals that go with it. */
export async function fetchSurface(order: Order, isWanted: () => boolean): Promise<Picture | null> {
  const normals = await fetchPicture(
    { ...order, blend: 'merged', tone: { stops: 0, even: false } },
    isWanted,
  );
  const albedo = normals && (await fetchPicture(order, isWanted));
  if (albedo) mapsOf.set(albedo, { normals: pixelsOf(normals), albedo: pixelsOf(albedo) });
  normals?.bitmap.close();
  return albedo;
}

/** What to draw for a picture. That of a surface is valid until the next call. */
export function underLight(picture: Picture, lighting: Lighting): CanvasImageSource {
  const maps = mapsOf.get(picture);
  if (!maps) return picture.bitmap;
  const { width, height } = maps.normals;
  if (shaded?.image.width !== width || shaded.image.height !== height)
    shaded = {
      context: new OffscreenCanvas(width, height).getContext('2d')!,
      image: new ImageData(width, height),
    };
  shade(maps.normals.data, maps.albedo.data, lighting, shaded.image.data);
  shaded.context.putImageData(shaded.image, 0, 0);
  return shaded.context.canvas;
}
