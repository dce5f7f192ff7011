import { InputError } from '../../workers/images/errors.js';
import { readHeader } from '../../workers/pixels/open-frame.js';
import type { Matrix, Motion } from '../../messages/alignment.js';
import type { ExportRequest } from '../../messages/export.js';
import { type FrameInfo, frameName, type FrameSource } from '../../messages/frames.js';
import type { SavedFrame, Transforms } from '../../messages/transforms.js';
import { pairTransforms } from './pair-transforms.js';

/** RAW developers keep a few more or fewer of a sensor's outermost pixels than the camera does. */
const MARGIN_SHARE = 0.02;

/** The same motion between images that are `scale` times as large, with `margin` more pixels all round. */
function resize({ matrix, field }: Motion, scale: number, margin: number[]): Motion {
  const [x, y] = margin.map((pixels) => pixels + (scale - 1) / 2) as [number, number];
  const [u, v, w] = matrix.map(([a, b, c]) => [a / scale, b / scale, c - (a * x + b * y) / scale]) as Matrix;
  const grow = (row: number[], shift: number) => row.map((value, index) => scale * value + shift * w[index]!);
  return {
    matrix: [grow(u, x), grow(v, y), w] as Matrix,
    field: field && {
      left: scale * field.left + x,
      top: scale * field.top + y,
      spacing: scale * field.spacing,
      columns: field.columns,
      x: field.x.map((shift) => scale * shift),
      y: field.y.map((shift) => scale * shift),
    },
  };
}

function fit({ matrix, field, width, height }: SavedFrame, frame: FrameInfo, notes: Set<string>): Motion {
  const motion = { matrix, field };
  if (!width || !height || (width === frame.width && height === frame.height)) return motion;
  const sizes = `${width}x${height} to ${frame.width}x${frame.height} pixels`;
  const scale = frame.width / width;
  const margin = [(frame.width - width) / 2, (frame.height - height) / 2];
  if (Math.max(...margin.map(Math.abs)) <= (MARGIN_SHARE * Math.max(width, height)) / 2) {
    notes.add(`Transforms were carried from ${sizes}, taking the images to have the same centre and scale.`);
    return resize(motion, 1, margin);
  }
  if (Math.abs(height * scale - frame.height) <= Math.max(1, scale)) {
    notes.add(`Transforms were scaled from ${sizes}.`);
    return resize(motion, scale, [0, 0]);
  }
  throw new InputError(
    `${frameName(frame)} is ${frame.width}x${frame.height} pixels, but its transform is for ${width}x${height}.`,
  );
}

/** Puts saved transforms on another stack. */
export async function matchTransforms(
  transforms: Transforms,
  sources: FrameSource[],
): Promise<Pick<ExportRequest, 'frames' | 'reference'> & { notes: string[] }> {
  const notes = new Set<string>();
  const infos = [];
  for (const source of sources) infos.push(await readHeader(source));
  const indices = await pairTransforms(transforms.frames, infos, notes);
  const frames = infos.map((info, index) => {
    const saved = transforms.frames[indices[index]!]!;
    const { status, error, reason } = saved;
    return { ...sources[index]!, ...fit(saved, info, notes), status, error, reason };
  });
  // Without the reference, another frame gives the size of the output.
  return { frames, reference: Math.max(0, indices.indexOf(transforms.reference)), notes: [...notes] };
}
