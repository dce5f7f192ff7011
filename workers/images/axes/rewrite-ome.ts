import { basename } from 'node:path';
import { lastPart } from '../file-names.js';
import { attribute, elements, elementsNamed, escaped, unescaped, withAttributes } from '../xml-text.js';
import { distinct, isUnbroken, product, sizesOf } from './grid.js';
import { axesOf, completeOme, LETTERS, numberIn, type OmeAxis, ownDataTest } from './ome.js';
import { type CopiedPage, type Copy, LOST, type StackFile } from './stack-file.js';

/** The kinds of sample that a copy holds as another. */
const WIDENED: Record<string, string> = { bit: 'uint8', int8: 'float' };
const STEPS = { time: ['TimeIncrement', 'TimeIncrementUnit'], slice: ['PhysicalSizeZ', 'PhysicalSizeZUnit'] };

const coordinateOf = ({ place }: CopiedPage, role: OmeAxis['role']) => place?.[role] ?? 0;

function withForm(pixels: string, { width, height }: CopiedPage): string {
  const widened = WIDENED[attribute(pixels, 'Type') ?? ''];
  return withAttributes(pixels, {
    SizeX: width,
    SizeY: height,
    ...(attribute(pixels, 'BigEndian') && { BigEndian: 'false' }),
    ...(widened && { Type: widened, SignificantBits: undefined }),
  });
}

/** Makes a series consist of just these pages, counted anew along each axis. `fileOf` gives a TiffData's content. */
function withPages(
  pixels: string,
  axes: OmeAxis[],
  pages: CopiedPage[],
  fileOf: (page: CopiedPage) => string,
  lose: Copy['lose'],
): string {
  const kept = axes.map(({ role }) => distinct(pages.map((page) => coordinateOf(page, role))));
  const renumbered = (prefix: string, coordinate: (role: OmeAxis['role']) => number) =>
    Object.fromEntries(
      axes.map(({ role }, axis) => [prefix + LETTERS[role], kept[axis]!.indexOf(coordinate(role))]),
    );
  const values: Record<string, number | undefined> = {};
  axes.forEach(({ role, size }, axis) => {
    const name = `Size${LETTERS[role]}`;
    values[name] = (numberIn(pixels, name, 1) / size) * kept[axis]!.length;
    if (role === 'channel' || isUnbroken(kept[axis]!) || !attribute(pixels, STEPS[role][0]!)) return;
    for (const step of STEPS[role]) values[step] = undefined;
    lose(LOST[role]);
  });
  const prefix = /^<([\w.-]+:)?/.exec(pixels)![1] ?? '';
  const data = pages.map((page) => {
    const start = {
      IFD: page.index,
      PlaneCount: 1,
      ...renumbered('First', (role) => coordinateOf(page, role)),
    };
    return `${withAttributes(`<${prefix}TiffData>`, start)}${fileOf(page)}</${prefix}TiffData>`;
  });
  const channels = kept[axes.findIndex(({ role }) => role === 'channel')]!;
  let channel = 0;
  return withAttributes(pixels, values)
    .replace(elementsNamed('TiffData'), '')
    .replace(elementsNamed('Channel'), (element) => (channels.includes(channel++) ? element : ''))
    .replace(elementsNamed('Plane'), (plane) => {
      const place = renumbered('The', (role) => numberIn(plane, `The${LETTERS[role]}`, 0));
      return Object.values(place).includes(-1) ? '' : withAttributes(plane, place);
    })
    .replace(new RegExp(String.raw`(?=<${prefix}Plane[\s/]|</${prefix}Pixels)`), () => data.join(''));
}

export function rewriteOme(description: string, stack: StackFile, copy: Copy): string {
  const xml = completeOme(description, stack.path);
  const { name } = copy.pages[0]!;
  const hasPlaces = copy.pages.every(({ place }) => place);
  const isOwn = ownDataTest(xml, stack.path);
  const uuids = new Map(
    elements(xml, 'UUID').map((uuid) => [lastPart(unescaped(attribute(uuid, 'FileName') ?? '')), uuid]),
  );
  const fileOf = (page: CopiedPage) => {
    const uuid = page.name === name ? undefined : uuids.get(basename(page.path));
    return uuid ? withAttributes(uuid, { FileName: escaped(page.name) }) : '';
  };
  const stays = ({ path, page = 0, index, name: output }: CopiedPage) =>
    output === basename(path) && index === (path === stack.path ? stack.pages[page]!.number : page);
  const bySeries = new Map<number, CopiedPage[]>();
  for (const page of [...copy.pages, ...copy.related]) {
    const series = page.place?.series ?? 0;
    if (!bySeries.has(series)) bySeries.set(series, []);
    bySeries.get(series)!.push(page);
  }

  const gone: (string | undefined)[] = [];
  let series = 0;
  const rewritten = xml.replace(elementsNamed('Image'), (image) => {
    const [pixels] = elements(image, 'Pixels');
    if (!pixels) return image;
    const pages = bySeries.get(series++);
    if (!pages) {
      if (!hasPlaces || !elements(pixels, 'TiffData').some(isOwn)) return image;
      gone.push(attribute(image, 'ID'));
      return '';
    }
    const axes = axesOf(pixels, stack.first.samples);
    const isWhole = !hasPlaces || (pages.length === product(sizesOf(axes)) && pages.every(stays));
    const changed = withForm(isWhole ? pixels : withPages(pixels, axes, pages, fileOf, copy.lose), pages[0]!);
    return image.replace(pixels, () => changed);
  });
  const referring = rewritten.replace(elementsNamed('ImageRef'), (link) =>
    gone.includes(attribute(link, 'ID')) ? '' : link,
  );
  if (!copy.isMoved || elements(xml, 'ROI').length === 0) return referring;
  copy.lose(LOST.regions);
  return referring.replace(elementsNamed('ROI|ROIRef'), '');
}
