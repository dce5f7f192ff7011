// What runs on the view thread.
import { move } from '../../threads/packet.js';
import type { ViewImage, ViewRequest } from '../../../messages/view.js';
import { drawMerged } from './draw-merged.js';
import type { KeptPage } from './kept-picture.js';
import { drawEdges } from './draw-edges.js';
import { drawMean } from './draw-mean.js';
import type { MovedFrame } from './sample-frame.js';
import { placesOf } from './shaders.js';
import { tintGhosts } from './tint-ghosts.js';
import { toScreen } from '../../pixels/colour/screen-colours.js';

export { collectGarbage } from '../../images/collect-garbage.js';

export function drawView(
  subject: MovedFrame[] | KeptPage,
  { blend, grid, tone, look, showsGhosts }: Omit<ViewRequest, 'matrices' | 'fields'>,
): ViewImage {
  const drawLayers = (layers: MovedFrame[]) =>
    blend === 'mean' ? drawMean(layers, grid, tone) : drawEdges(layers[0]!, layers.at(-1)!, grid, tone);
  const pixels = Array.isArray(subject) ? drawLayers(subject) : drawMerged(subject, grid, tone.stops, look);
  if (!Array.isArray(subject)) {
    toScreen(pixels, subject.toScreen);
    const ghosts = showsGhosts && subject.lookSurvey?.ghosts;
    if (ghosts) tintGhosts(pixels, ghosts, placesOf(grid));
  }
  return { width: grid.width, height: grid.height, pixels: move(pixels) };
}
