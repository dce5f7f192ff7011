import { createHash } from 'node:crypto';
import { perFile } from '../tiff/pages.js';
import { imageJAxes } from './imagej.js';
import { microManagerAxes } from './micro-manager.js';
import { omeAxes } from './ome.js';
import { shapedAxes } from './shaped.js';
import { type Axes, openStack } from './stack-file.js';

/** A file may have several descriptions. The earlier ones here can say more. */
const READERS = [omeAxes, microManagerAxes, shapedAxes, imageJAxes];

/** Where each page of a TIFF file lies, if the file says. */
export const readAxes = perFile((file): Axes => {
  const stack = openStack(file);
  let problem: string | undefined;
  for (const read of READERS) {
    const axes = read(stack);
    problem ??= axes?.problem;
    if (!axes?.places.length) continue;
    // Places reach the page, which is told no paths.
    const hidden = (set: string) => createHash('sha256').update(set).digest('base64url').slice(0, 12);
    return { places: axes.places.map((place) => place && { ...place, set: hidden(place.set) }) };
  }
  return { places: [], problem };
});
