import type { ViewGrid, ViewTone } from '../../../messages/view.js';
import { type MovedFrame, sampleFrame } from './sample-frame.js';
import { toScreen } from '../../pixels/colour/screen-colours.js';
import { applyTone } from './tone.js';

/** Each sample is the mean of the layers that reach it. */
export function drawMean(
  layers: MovedFrame[],
  grid: ViewGrid,
  tone: ViewTone,
): Uint8ClampedArray<ArrayBuffer> {
  const draw = (layer: MovedFrame) => {
    const pixels = sampleFrame(layer, grid);
    applyTone(pixels, layer.frame, tone);
    toScreen(pixels, layer.frame.toScreen);
    return pixels;
  };
  if (layers.length === 1) return draw(layers[0]!);

  const sums = new Float32Array(grid.width * grid.height * 4);
  for (const layer of layers) {
    const pixels = draw(layer);
    for (let at = 0; at < sums.length; at += 4) {
      const weight = pixels[at + 3]!;
      sums[at]! += pixels[at]! * weight;
      sums[at + 1]! += pixels[at + 1]! * weight;
      sums[at + 2]! += pixels[at + 2]! * weight;
      sums[at + 3]! += weight;
    }
  }
  const mean = new Uint8ClampedArray(sums.length);
  for (let at = 0; at < sums.length; at += 4) {
    const weight = sums[at + 3]!;
    if (weight === 0) continue;
    mean[at] = sums[at]! / weight;
    mean[at + 1] = sums[at + 1]! / weight;
    mean[at + 2] = sums[at + 2]! / weight;
    mean[at + 3] = weight;
  }
  return mean;
}
