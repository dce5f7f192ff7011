import type { ViewGrid, ViewTone } from '../../../messages/view.js';
import { type MovedFrame, sampleFrame } from './sample-frame.js';
import { applyTone, brightnessAt } from './tone.js';

/** Edges are judged against those within this many samples, so that light and exposure drop out. */
const RADIUS = 8;
const MARGIN = RADIUS + 1;
/** A slope of 8-bit values that is mostly noise. */
const NOISE = 9;

/** Means over `RADIUS` either side, along lines of `length` values that lie `stride` apart. */
function blurLines(values: Float32Array, length: number, stride: number, lineStride: number): Float32Array {
  const means = new Float32Array(values.length);
  for (let line = 0; line < values.length / length; line++) {
    const start = line * lineStride;
    let sum = 0;
    for (let at = 0; at < length; at++) {
      sum += values[start + at * stride]!;
      if (at < 2 * RADIUS) continue;
      means[start + (at - RADIUS) * stride] = sum / (2 * RADIUS + 1);
      sum -= values[start + (at - 2 * RADIUS) * stride]!;
    }
  }
  return means;
}

/** How much each sample stands out as an edge, from 0 to 1; right only inside `MARGIN`. */
function edgeStrength(pixels: Uint8ClampedArray, { width, height }: ViewGrid): Float32Array {
  const gray = new Float32Array(width * height);
  for (let at = 0; at < gray.length; at++) {
    gray[at] = pixels[4 * at + 3] ? brightnessAt(pixels, 4 * at) : NaN;
  }
  const slope = new Float32Array(gray.length);
  for (let at = width; at < gray.length - width; at++) {
    const across = gray[at + 1]! - gray[at - 1]!;
    const down = gray[at + width]! - gray[at - width]!;
    // The frame's own border is no edge of the picture.
    slope[at] = Math.sqrt(across * across + down * down) || 0;
  }
  const usual = blurLines(blurLines(slope, width, 1, width), height, width, 1);
  for (let at = 0; at < slope.length; at++) {
    slope[at] = Math.min(1, Math.max(0, (slope[at]! / (usual[at]! + NOISE) - 0.6) / 1.2));
  }
  return slope;
}

/** The frame's edges in orange and the reference's in blue, which add up to white, over the dimmed frame. */
export function drawEdges(
  frame: MovedFrame,
  reference: MovedFrame,
  grid: ViewGrid,
  tone: ViewTone,
): Uint8ClampedArray<ArrayBuffer> {
  const padded = {
    left: grid.left - MARGIN * grid.step,
    top: grid.top - MARGIN * grid.step,
    step: grid.step,
    width: grid.width + 2 * MARGIN,
    height: grid.height + 2 * MARGIN,
  };
  const draw = (layer: MovedFrame) => {
    const pixels = sampleFrame(layer, padded);
    applyTone(pixels, layer.frame, { stops: tone.stops, even: true });
    return pixels;
  };
  const picture = draw(frame);
  const orange = edgeStrength(picture, padded);
  const blue = edgeStrength(draw(reference), padded);

  const overlay = new Uint8ClampedArray(grid.width * grid.height * 4);
  for (let row = 0, at = 0; row < grid.height; row++) {
    for (let column = 0; column < grid.width; column++, at += 4) {
      const from = (row + MARGIN) * padded.width + column + MARGIN;
      const ground = picture[4 * from + 1]! * 0.16;
      overlay[at] = ground + 255 * orange[from]!;
      overlay[at + 1] = ground + 127.5 * (orange[from]! + blue[from]!);
      overlay[at + 2] = ground + 255 * blue[from]!;
      overlay[at + 3] = 255;
    }
  }
  return overlay;
}
