// Pixels that wait in shared memory or a temporary file, and pass through a thread's planes area by area.
import { areaOf, type Rectangle, type Size, whole } from '../geometry/rectangle.js';
import { bytesOf } from '../../images/byte-source.js';
import { bytesPerPixel, FULL_SCALE, SAMPLE_ARRAYS } from '../../images/samples.js';
import type { Raster, SampleDepth } from '../../images/types.js';
import { allocate, heap, listOf, newPlanes, type Plane, withScratch } from './heap.js';
import { type FrameSpace, reserve, writerOf } from '../cache/shelf.js';
import { type Backing, readerOf } from '../pyramid/stored-frame.js';

export interface SheetForm extends Size {
  channels: Raster['channels'];
  depth: SampleDepth;
}

/** Interleaved samples, row after row. */
export interface Sheet extends SheetForm {
  backing: Backing;
}

/** Where new sheets go: to memory until they fill `room` bytes. */
export interface Shelf {
  space: FrameSpace;
  room: number;
}

export const newSheet = ({ space, room }: Shelf, { width, height, channels, depth }: SheetForm): Sheet => ({
  width,
  height,
  channels,
  depth,
  backing: reserve(space, width * height * bytesPerPixel({ depth, channels }), room).backing,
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

export const readBytes = (sheet: Sheet, area: Rectangle, bytes: Uint8Array) =>
  eachRun(sheet, area, bytes, readerOf(sheet));

export function readSamples(sheet: Sheet, area: Rectangle): Raster['samples'] {
  const samples = new SAMPLE_ARRAYS[sheet.depth](areaOf(area) * sheet.channels);
  readBytes(sheet, area, bytesOf(samples));
  return samples;
}

/** A raster in this thread's heap. */
export function heapRaster({ width, height, channels, depth }: SheetForm): Raster {
  const at = allocate(width * height * bytesPerPixel({ depth, channels }));
  return {
    width,
    height,
    channels,
    samples: new SAMPLE_ARRAYS[depth](heap().buffer as ArrayBuffer, at, width * height * channels),
  };
}

export function readRaster(sheet: Sheet, area: Rectangle): Raster {
  const raster = heapRaster({ ...sheet, ...area });
  const { buffer, byteOffset, byteLength } = raster.samples;
  readBytes(sheet, area, new Uint8Array(buffer, byteOffset, byteLength));
  return raster;
}

/** The channels of a raster that `make` puts in the heap, from 0 to 1. */
export function planesOf(form: SheetForm, make: () => Raster): Plane[] {
  const { kernels } = heap();
  const planes = newPlanes(form.channels, form);
  withScratch(() => {
    const { byteOffset, length, BYTES_PER_ELEMENT: sampleBytes } = make().samples;
    const floats = sampleBytes === 4 ? byteOffset : allocate(4 * length);
    if (sampleBytes !== 4) kernels.widen(byteOffset, floats, length, sampleBytes, 0);
    kernels.separate(floats, form.channels, areaOf(form), listOf(planes), 1 / FULL_SCALE[form.depth]);
  });
  return planes;
}

export const readPlanes = (sheet: Sheet, area: Rectangle) =>
  planesOf({ ...sheet, ...area }, () => readRaster(sheet, area));

export function writePlanes(
  sheet: Sheet,
  planes: Plane[],
  { left, top }: Pick<Rectangle, 'left' | 'top'>,
): void {
  const { kernels, buffer } = heap();
  const area = { ...whole(planes[0]!), left, top };
  const count = areaOf(area) * planes.length;
  withScratch(() => {
    const at = allocate(4 * count);
    kernels.interleave(listOf(planes), planes.length, areaOf(area), at);
    if (sheet.depth !== 'float32') kernels.narrow(at, count, SAMPLE_ARRAYS[sheet.depth].BYTES_PER_ELEMENT);
    eachRun(sheet, area, new Uint8Array(buffer, at), writerOf(sheet.backing));
  });
}

export function keepPlanes(shelf: Shelf, planes: Plane[]): Sheet {
  const sheet = newSheet(shelf, {
    ...planes[0]!,
    channels: planes.length as Sheet['channels'],
    depth: 'float32',
  });
  writePlanes(sheet, planes, { left: 0, top: 0 });
  return sheet;
}
