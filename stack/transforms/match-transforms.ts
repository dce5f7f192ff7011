import { InputError } from '../../workers/images/errors.js';
import { foldName, lastPart, stemOf } from '../../workers/images/file-names.js';
import { readHeader } from '../../workers/images/read-header.js';
import type { Matrix } from '../../messages/alignment.js';
import type { ExportRequest } from '../../messages/export.js';
import { type FrameInfo, frameName, type FrameSource } from '../../messages/frames.js';
import type { SavedFrame, Transforms } from '../../messages/transforms.js';

const nameOf = (path: string) => foldName(stemOf(lastPart(path)));
const numberOf = (path: string) => nameOf(path).match(/\d+/g)?.at(-1)?.replace(/^0+/, '');

/** RAW developers keep a few more or fewer of a sensor's outermost pixels than the camera does. */
const MARGIN_SHARE = 0.02;

/** The saved frame of each source, if `keyOf` pairs them all beyond doubt. */
function pairBy(keyOf: (path: string) => string | undefined, saved: SavedFrame[], sources: FrameSource[]) {
  const key = (path: string, page: number) =>
    keyOf(path) === undefined ? undefined : `${page}:${keyOf(path)}`;
  const byKey = new Map(saved.map(({ file, page = 1 }, index) => [file && key(file, page), index]));
  if (byKey.size < saved.length || byKey.has(undefined)) return undefined;
  const indices = sources.map(({ path, page = 0 }) => byKey.get(key(path, page + 1)));
  return indices.every((index) => index !== undefined) ? indices : undefined;
}

function pair(saved: SavedFrame[], sources: FrameSource[], notes: Set<string>): number[] {
  const named = pairBy(nameOf, saved, sources);
  if (named) return named;
  if (saved.length !== sources.length) {
    throw new InputError(
      `There are ${saved.length} transforms for ${sources.length} frames, and their names do not match.`,
    );
  }
  // A shell lists img10 before img2 and a folder after it, so numbers are safer than order.
  const numbered = pairBy(numberOf, saved, sources);
  const byNumber = numbered && new Set(numbered).size === saved.length;
  notes.add(
    `Transforms were matched to frames by ${byNumber ? 'the numbers in their names' : 'their order'}.`,
  );
  return byNumber ? numbered : sources.map((_, index) => index);
}

/** The same motion between images that are `scale` times as large, with `margin` more pixels all round. */
function resize(matrix: Matrix, scale: number, margin: number[]): Matrix {
  const [x, y] = margin.map((pixels) => pixels + (scale - 1) / 2) as [number, number];
  const [u, v, w] = matrix.map(([a, b, c]) => [a / scale, b / scale, c - (a * x + b * y) / scale]) as Matrix;
  const grow = (row: number[], shift: number) => row.map((value, index) => scale * value + shift * w[index]!);
  return [grow(u, x), grow(v, y), w] as Matrix;
}

function fit({ matrix, width, height }: SavedFrame, frame: FrameInfo, notes: Set<string>): Matrix {
  if (!width || !height || (width === frame.width && height === frame.height)) return matrix;
  const sizes = `${width}x${height} to ${frame.width}x${frame.height} pixels`;
  const scale = frame.width / width;
  const margin = [(frame.width - width) / 2, (frame.height - height) / 2];
  if (Math.max(...margin.map(Math.abs)) <= (MARGIN_SHARE * Math.max(width, height)) / 2) {
    notes.add(`Transforms were carried from ${sizes}, taking the images to have the same centre and scale.`);
    return resize(matrix, 1, margin);
  }
  if (Math.abs(height * scale - frame.height) <= Math.max(1, scale)) {
    notes.add(`Transforms were scaled from ${sizes}.`);
    return resize(matrix, scale, [0, 0]);
  }
  throw new InputError(
    `${frameName(frame)} is ${frame.width}x${frame.height} pixels, but its transform is for ${width}x${height}.`,
  );
}

/** Puts saved transforms on another stack: by name, else by the numbers in the names, else by order. */
export async function matchTransforms(
  transforms: Transforms,
  sources: FrameSource[],
): Promise<Pick<ExportRequest, 'frames' | 'reference'> & { notes: string[] }> {
  const notes = new Set<string>();
  const indices = pair(transforms.frames, sources, notes);
  const frames = [];
  for (const [index, source] of sources.entries()) {
    const saved = transforms.frames[indices[index]!]!;
    const { status, error, reason } = saved;
    frames.push({ ...source, matrix: fit(saved, await readHeader(source), notes), status, error, reason });
  }
  // Without the reference, another frame gives the size of the output.
  return { frames, reference: Math.max(0, indices.indexOf(transforms.reference)), notes: [...notes] };
}
