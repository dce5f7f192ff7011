// What runs on the view thread.
import { move } from '../../threads/packet.js';
import type { ViewImage, ViewRequest } from '../../../messages/view.js';
import { drawMerged } from '../preview/draw-merged.js';
import type { KeptPage } from '../preview/kept-picture.js';
import { drawEdges } from './draw-edges.js';
import { drawMean } from './draw-mean.js';
import type { Layer } from './layer.js';
import { toScreen } from './screen-colours.js';

export { collectGarbage } from '../../images/collect-garbage.js';

export function drawView(
  subject: Layer[] | KeptPage,
  { blend, grid, tone }: Omit<ViewRequest, 'matrices' | 'fields'>,
): ViewImage {
  const drawLayers = (layers: Layer[]) =>
    blend === 'mean' ? drawMean(layers, grid, tone) : drawEdges(layers[0]!, layers.at(-1)!, grid, tone);
  const pixels = Array.isArray(subject) ? drawLayers(subject) : drawMerged(subject, grid, tone.stops);
  if (!Array.isArray(subject)) toScreen(pixels, subject.toScreen);
  return { width: grid.width, height: grid.height, pixels: move(pixels) };
}
