import type { Alignment, Matrix } from '../messages/alignment.js';
import type { BrushLine, FrameStroke, Stroke } from '../messages/merge.js';
import { invert, mapPoint, toTransform, type Transform } from '../workers/align/geometry/transform.js';

const tenths = (value: number) => Math.round(10 * value) / 10;

function moved({ points, radius }: BrushLine, motion: Transform): BrushLine {
  const scale = Math.sqrt(Math.abs(motion[0] * motion[4] - motion[1] * motion[3]));
  return {
    radius: Math.max(0.5, tenths(radius * scale)),
    points: points.map((point) => {
      const { x, y } = mapPoint(motion, ...point);
      return [tenths(x), tenths(y)];
    }),
  };
}

/** A line drawn on the reference, in the pixels of the frame that has this matrix. */
export const lineInFrame = (line: BrushLine, matrix: Matrix) => moved(line, toTransform(matrix));

/** The frames' strokes in pixels of the reference, in the order in which they were drawn. */
export function strokesOnReference(byFrame: FrameStroke[][], { frames }: Alignment): Stroke[] {
  return byFrame
    .flatMap((strokes, frame) => strokes.map((stroke) => ({ ...stroke, frame })))
    .sort((a, b) => a.order - b.order)
    .map(({ frame, ...line }) => ({ frame, ...moved(line, invert(toTransform(frames[frame]!.matrix))) }));
}
