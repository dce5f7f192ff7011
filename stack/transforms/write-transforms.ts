import { basename } from 'node:path';
import type { FrameResult } from '../../messages/alignment.js';
import type { FrameSource } from '../../messages/frames.js';
import { csvLine } from './csv.js';
import {
  MATRIX_COLUMNS,
  type SavedFrame,
  TRANSFORMS_VERSION,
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
      TRANSFORMS_VERSION,
    ];
  });
  return [COLUMNS, ...rows].map((row) => `${csvLine(row)}\n`).join('');
}

/** The content for a file of this name: CSV if it ends in `.csv`, else JSON. */
export function formatTransforms(name: string, frames: Frame[], reference: number): string {
  const saved = frames.map(({ path, page, width, height, matrix, status, error, reason }) => ({
    file: basename(path),
    page: page === undefined ? undefined : page + 1,
    width,
    height,
    matrix,
    status,
    error,
    reason,
  }));
  return (/\.csv$/i.test(name) ? toCsv : transformsAsJson)(saved, reference);
}
