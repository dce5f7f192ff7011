// Between interleaved samples and this thread's planes.
import { bytesPerPixel, FULL_SCALE, SAMPLE_ARRAYS } from '../../images/samples.js';
import type { Raster, SampleDepth } from '../../images/types.js';
import type { Shelf } from '../cache/shelf.js';
import { areaOf, type Rectangle, whole } from '../geometry/rectangle.js';
import { newSheet, readSamples, type Sheet, type SheetForm, writeSamples } from '../sheet.js';
import { allocate, heap, listOf, newPlanes, type Plane, withScratch } from './heap.js';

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
  readSamples(sheet, area, raster.samples);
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

/** Gives the planes as interleaved samples in the heap. */
export function samplesOf(planes: Plane[], depth: SampleDepth): Raster['samples'] {
  const { kernels, buffer } = heap();
  const count = areaOf(planes[0]!) * planes.length;
  const at = allocate(4 * count);
  kernels.interleave(listOf(planes), planes.length, areaOf(planes[0]!), at);
  if (depth !== 'float32') kernels.narrow(at, count, SAMPLE_ARRAYS[depth].BYTES_PER_ELEMENT);
  return new SAMPLE_ARRAYS[depth](buffer as ArrayBuffer, at, count);
}

export const writePlanes = (sheet: Sheet, planes: Plane[], { left, top }: Pick<Rectangle, 'left' | 'top'>) =>
  withScratch(() => writeSamples(sheet, { ...whole(planes[0]!), left, top }, samplesOf(planes, sheet.depth)));

export function keepPlanes(shelf: Shelf, planes: Plane[]): Sheet {
  const sheet = newSheet(shelf, {
    ...planes[0]!,
    channels: planes.length as Sheet['channels'],
    depth: 'float32',
  });
  writePlanes(sheet, planes, { left: 0, top: 0 });
  return sheet;
}
