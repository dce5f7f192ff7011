// OME-TIFF describes each series as an Image, whose TiffData say which directories of which files hold its planes.
import { basename, dirname, join } from 'node:path';
import { openFile } from '../byte-source.js';
import { lastPart } from '../file-names.js';
import type { Place } from '../types.js';
import { attribute, contentOf, elements, unescaped, withAttributes } from '../xml-text.js';
import { type Axis, placeOn, product, sizesOf } from './grid.js';
import { type Axes, factsOf, type StackFile } from './stack-file.js';

export const LETTERS = { time: 'T', slice: 'Z', channel: 'C' } as const;

export type OmeAxis = Axis & { role: keyof typeof LETTERS };

const LARGEST_COMPANION = 2 ** 28;

export const isOme = (description: string) => /<([\w.-]+:)?OME[\s>]/.test(description);

export const numberIn = (element: string, name: string, usual: number) =>
  Number(attribute(element, name) ?? usual);

const rootOf = (xml: string) => elements(xml, 'OME')[0] ?? '';

function readCompanion(path: string): string {
  const file = openFile(path);
  try {
    if (/^(II|MM)/.test(file.read(0, 2).toString())) return factsOf(file, 0).descriptions.find(isOme) ?? '';
    return file.read(0, Math.min(file.size, LARGEST_COMPANION)).toString('latin1');
  } finally {
    file.close();
  }
}

/** The name of the file that has the description, where this one only points to it. */
function companionOf(xml: string): string | undefined {
  const name = attribute(elements(xml, 'BinaryOnly')[0] ?? '', 'MetadataFile');
  return name && lastPart(unescaped(name));
}

/** The whole description, as this file would hold it. */
export function completeOme(xml: string, path: string): string {
  const companion = companionOf(xml);
  try {
    const whole = companion ? readCompanion(join(dirname(path), companion)) : '';
    const root = rootOf(whole);
    return root
      ? whole.replace(root, () => withAttributes(root, { UUID: attribute(rootOf(xml), 'UUID') }))
      : xml;
  } catch {
    return xml;
  }
}

/** Slowest first. The samples of one page count as one channel. */
export function axesOf(pixels: string, pageSamples: number): OmeAxis[] {
  const order = attribute(pixels, 'DimensionOrder') ?? 'XYCZT';
  const sizeC = numberIn(pixels, 'SizeC', 1);
  const samples = numberIn(
    elements(pixels, 'Channel')[0] ?? '',
    'SamplesPerPixel',
    sizeC % pageSamples ? 1 : pageSamples,
  );
  const axes: OmeAxis[] = [
    { role: 'time', size: numberIn(pixels, 'SizeT', 1) },
    { role: 'slice', size: numberIn(pixels, 'SizeZ', 1) },
    { role: 'channel', size: Math.ceil(sizeC / samples) },
  ];
  return axes.sort((a, b) => order.indexOf(LETTERS[b.role]) - order.indexOf(LETTERS[a.role]));
}

/** Tells whether a TiffData is about this file. Its name may have changed since, and its UUID may be missing. */
export function ownDataTest(xml: string, path: string): (data: string) => boolean {
  const own = attribute(rootOf(xml), 'UUID');
  const isKnown = elements(xml, 'UUID').some((uuid) => contentOf(uuid) === own);
  return (data) => {
    const [uuid] = elements(data, 'UUID');
    if (!uuid || isKnown) return !uuid || contentOf(uuid) === own;
    return lastPart(unescaped(attribute(uuid, 'FileName') ?? '')) === basename(path);
  };
}

export function omeAxes({ first, path, pages }: StackFile): Axes | undefined {
  const description = first.descriptions.find(isOme);
  if (!description) return undefined;
  const xml = completeOme(description, path);
  const companion = companionOf(xml);
  if (companion)
    return { places: [], problem: `its axes are described in ${companion}, which cannot be read` };
  const isOwn = ownDataTest(xml, path);
  const isShared = !elements(xml, 'TiffData').every(isOwn);
  const set = isShared ? join(dirname(path), contentOf(elements(xml, 'UUID')[0]!)) : path;
  const directories = pages.at(-1)!.number + 1;
  const byDirectory = new Map<number, Place>();
  let next = 0;
  let planes = 0;
  elements(xml, 'Pixels').forEach((pixels, series) => {
    const axes = axesOf(pixels, first.samples);
    const total = product(sizesOf(axes));
    if (!Number.isSafeInteger(total)) return;
    planes += total;
    const declared = elements(pixels, 'TiffData');
    for (const data of declared.length > 0
      ? declared.filter(isOwn)
      : [`<TiffData IFD="${next}" PlaneCount="${total}"/>`]) {
      const start = axes.reduce(
        (index, { role, size }) => index * size + numberIn(data, `First${LETTERS[role]}`, 0),
        0,
      );
      const directory = numberIn(data, 'IFD', 0);
      const count = numberIn(
        data,
        'PlaneCount',
        numberIn(data, 'NumPlanes', attribute(data, 'IFD') ? 1 : directories),
      );
      for (let plane = 0; plane < Math.min(count, total - start, directories - directory); plane++) {
        byDirectory.set(directory + plane, placeOn(axes, start + plane, set, series));
      }
      next = directory + count;
    }
  });
  if (planes < 2) return undefined;
  const places = pages.map(({ number, shift }) => (shift ? undefined : byDirectory.get(number)));
  const placed = places.filter(Boolean).length;
  if (placed === pages.length) return pages.length > 1 || isShared ? { places } : undefined;
  return { places: [], problem: `its OME description accounts for ${placed} of its ${pages.length} pages` };
}
