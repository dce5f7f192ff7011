import type { FrameResult } from './alignment.js';
import { holdsFields } from './field.js';

/** The first version has only matrices, and the second adds fields. */
export const MATRICES_VERSION = 1;
export const TRANSFORMS_VERSION = 2;

/** The oldest that can hold these frames. An older reader refuses a newer version, and so drops no field unseen. */
export const transformsVersion = (frames: FrameResult[]) =>
  holdsFields(frames) ? TRANSFORMS_VERSION : MATRICES_VERSION;

export const MATRIX_COLUMNS = ['m11', 'm12', 'm13', 'm21', 'm22', 'm23', 'm31', 'm32', 'm33'];

/** A frame as a file of transforms has it. The plain output of `align` has only matrices. */
export interface SavedFrame extends FrameResult {
  file?: string;
  /** From 1. */
  page?: number;
  width?: number;
  height?: number;
}

export interface Transforms {
  /** Index into `frames`, from 0. Files count from 1. */
  reference: number;
  frames: SavedFrame[];
}

export function transformsAsJson(frames: SavedFrame[], reference: number): string {
  const lines = frames.map((frame) => `    ${JSON.stringify(frame)}`).join(',\n');
  return `{\n  "version": ${transformsVersion(frames)},\n  "reference": ${reference + 1},\n  "frames": [\n${lines}\n  ]\n}\n`;
}
