import { basename } from 'node:path';
import type { FrameResult } from '../../messages/alignment.js';
import { holdsFields } from '../../messages/field.js';
import type { FrameSource } from '../../messages/frames.js';
import { csvLine } from './csv.js';
import {
  MATRICES_VERSION,
  MATRIX_COLUMNS,
  type SavedFrame,
  transformsAsJson,
} from '../../messages/transforms.js';

type Frame = FrameSource & FrameResult & { width?: number; height?: number };

const COLUMNS = [
  'file',
  'page',
  'width',
  'height',
  ...MATRIX_COLUMNS,
  'status',
  'error',
  'reason',
  'reference',
  'version',
];

function toCsv(frames: SavedFrame[], reference: number): string {
  const rows = frames.map(({ file, page, width, height, matrix, status, error, reason }, index) => {
    const isReference = Number(index === reference);
    return [
      file,
      page,
      width,
      height,
      ...matrix.flat(),
      status,
      error,
      reason,
      isReference,
      MATRICES_VERSION,
    ];
  });
  return [COLUMNS, ...rows].map((row) => `${csvLine(row)}\n`).join('');
}

const isCsv = (name: string) => /\.csv$/i.test(name);

/** A warning, if a file of this name cannot hold all of the frames' motion. */
export function lossInTransforms(name: string, frames: FrameResult[]): string | undefined {
  if (!isCsv(name) || !holdsFields(frames)) return undefined;
  return `${basename(name)} has only each frame's matrix: CSV cannot hold local motion. Save as JSON to keep it.`;
}

/** The content for a file of this name: CSV if it ends in `.csv`, else JSON. */
export function formatTransforms(name: string, frames: Frame[], reference: number): string {
  const saved = frames.map(({ path, page, width, height, matrix, status, error, reason, field }) => ({
    file: basename(path),
    page: page === undefined ? undefined : page + 1,
    width,
    height,
    matrix,
    status,
    error,
    reason,
    field,
  }));
  return (isCsv(name) ? toCsv : transformsAsJson)(saved, reference);
}
