// Pixels that wait in shared memory or a temporary file, for any thread to read area by area.
import { bytesOf } from '../images/byte-source.js';
import { bytesPerPixel, SAMPLE_ARRAYS } from '../images/samples.js';
import type { Raster, SampleDepth } from '../images/types.js';
import { type Backing, readerOf, reserve, type Shelf, writerOf } from './cache/shelf.js';
import { areaOf, type Rectangle, type Size } from './geometry/rectangle.js';

export interface SheetForm extends Size {
  channels: Raster['channels'];
  depth: SampleDepth;
}

/** Interleaved samples, row after row. */
export interface Sheet extends SheetForm {
  backing: Backing;
}

export const newSheet = (shelf: Shelf, { width, height, channels, depth }: SheetForm): Sheet => ({
  width,
  height,
  channels,
  depth,
  backing: reserve(shelf, width * height * bytesPerPixel({ depth, channels })),
});

/** Calls `transfer` with the offset in the sheet of each run of an area's `bytes`. */
function eachRun(
  sheet: Sheet,
  area: Rectangle,
  bytes: Uint8Array,
  transfer: (offset: number, run: Uint8Array) => void,
): void {
  const pixelBytes = bytesPerPixel(sheet);
  const rows = area.width === sheet.width ? area.height : 1;
  const length = rows * area.width * pixelBytes;
  for (let row = 0, at = 0; row < area.height; row += rows, at += length) {
    transfer(((area.top + row) * sheet.width + area.left) * pixelBytes, bytes.subarray(at, at + length));
  }
}

export function readSamples(
  sheet: Sheet,
  area: Rectangle,
  into: Raster['samples'] = new SAMPLE_ARRAYS[sheet.depth](areaOf(area) * sheet.channels),
): Raster['samples'] {
  eachRun(sheet, area, bytesOf(into), readerOf(sheet));
  return into;
}

export const writeSamples = (sheet: Sheet, area: Rectangle, samples: Raster['samples']) =>
  eachRun(sheet, area, bytesOf(samples), writerOf(sheet));
