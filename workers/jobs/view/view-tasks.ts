// What runs on the view thread.
import { move } from '../../threads/packet.js';
import type { ViewImage, ViewRequest } from '../../../messages/view.js';
import { drawEdges } from './draw-edges.js';
import { drawMean } from './draw-mean.js';
import type { Layer } from './layer.js';

export { collectGarbage } from '../../images/collect-garbage.js';

export function drawView(
  layers: Layer[],
  { blend, grid, tone }: Omit<ViewRequest, 'matrices' | 'fields'>,
): ViewImage {
  const pixels =
    blend === 'mean' ? drawMean(layers, grid, tone) : drawEdges(layers[0]!, layers.at(-1)!, grid, tone);
  return { width: grid.width, height: grid.height, pixels: move(pixels) };
}
