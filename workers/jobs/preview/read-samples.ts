import { areaOf, type Rectangle } from '../../align/geometry/rectangle.js';
import { bytesOf } from '../../images/byte-source.js';
import { SAMPLE_ARRAYS } from '../../images/samples.js';
import type { Raster } from '../../images/types.js';
import { readBytes, type Sheet } from '../merge/sheet.js';

export function readSamples(sheet: Sheet, area: Rectangle): Raster['samples'] {
  const samples = new SAMPLE_ARRAYS[sheet.depth](areaOf(area) * sheet.channels);
  readBytes(sheet, area, bytesOf(samples));
  return samples;
}
