// Python's tifffile begins each array that it saves with JSON: its shape, and perhaps a letter for each axis.
import type { Place } from '../types.js';
import { type Axis, keptGrid, placeOn, product } from './grid.js';
import {
  type Axes,
  type CopiedPage,
  type Copy,
  factsOf,
  LOST,
  type PageFacts,
  type StackFile,
} from './stack-file.js';

const SHAPE = /("shape"\s*:\s*)\[([\d,\s]*)]/;
const LETTERS = /("axes"\s*:\s*)"([A-Za-z]*)"/;
/** Wavelengths, lifetimes and the like show one moment, as channels do. */
const ROLES: Record<string, Axis['role']> = { T: 'time', Z: 'slice', R: 'series', M: 'series', P: 'series' };
const UNNAMED = /[QI]/;

export const isShaped = (description: string) => description.startsWith('{') && SHAPE.test(description);

export interface ShapedArray extends PageFacts {
  description: string;
  firstPage: number;
  count: number;
  shape: number[];
  /** How many of its axes run across pages. */
  outer: number;
  letters?: string;
}

/** The file's arrays, as far as their descriptions fit its pages. */
export function listArrays({ file, pages }: StackFile): ShapedArray[] {
  const arrays: ShapedArray[] = [];
  for (let firstPage = 0; firstPage < pages.length; firstPage += arrays.at(-1)!.count) {
    const facts = factsOf(file, firstPage);
    const description = facts.descriptions.find(isShaped);
    if (!description) break;
    const shape = SHAPE.exec(description)![2]!.split(',').map(Number);
    const count = product(shape) / (facts.width * facts.height * facts.samples);
    const outer = shape.findIndex((_, axis) => product(shape.slice(0, axis)) === count);
    if (outer < 0 || count < 1 || firstPage + count > pages.length) break;
    const letters = LETTERS.exec(description)?.[2]!.toUpperCase();
    arrays.push({
      ...facts,
      description,
      firstPage,
      count,
      shape,
      outer,
      ...(letters?.length === shape.length && { letters }),
    });
  }
  return arrays;
}

function axesOf({ shape, outer, letters = '' }: ShapedArray): Axis[] | undefined {
  const across = letters.slice(0, outer);
  if ([...across].every((letter) => UNNAMED.test(letter))) return undefined;
  return [...across].map((letter, axis) => ({
    role: ROLES[letter] ?? (UNNAMED.test(letter) && !across.includes('T') ? 'time' : 'channel'),
    size: shape[axis]!,
  }));
}

/** An array with a time axis is a series. Arrays of one shape without one are the time points of a series. */
export function shapedAxes(stack: StackFile): Axes | undefined {
  const places: (Place | undefined)[] = [];
  const seriesOf = new Map<string | number, number>();
  let next = 0;
  for (const array of listArrays(stack)) {
    const axes = axesOf(array);
    const isTimed = axes?.some(({ role }) => role === 'time');
    const key = isTimed ? array.firstPage : String(array.shape);
    if (!seriesOf.has(key)) seriesOf.set(key, next);
    const set = isTimed ? stack.path : `${stack.path}\0${array.firstPage}`;
    for (let page = 0; page < array.count; page++)
      places.push(axes && placeOn(axes, page, set, seriesOf.get(key)));
    next = Math.max(next, (places.at(-1)?.series ?? 0) + 1);
  }
  return places.some(Boolean) ? { places } : undefined;
}

interface ArrayCopy {
  pages: CopiedPage[];
  samples: number;
  /** The pages share one directory. */
  truncated: boolean;
  lose: Copy['lose'];
}

export function rewriteShaped(array: ShapedArray, { pages, samples, truncated, lose }: ArrayCopy): string {
  const { shape, outer, letters } = array;
  const { width, height } = pages[0]!;
  const grid = keptGrid(
    pages.map(({ page = 0 }) => page - array.firstPage),
    shape.slice(0, outer),
  );
  if (!grid && letters) lose(LOST.axes);
  const rows = shape.findLastIndex(
    (size, axis) => axis >= outer && size === array.height && shape[axis + 1] === array.width,
  );
  const isAlike = rows >= 0 && samples === array.samples;
  const inner = isAlike ? shape.toSpliced(rows, 2, height, width).slice(outer) : [height, width, samples];
  const sizes = [...(grid?.map(({ length }) => length) ?? [pages.length]), ...inner];
  const names = letters && (grid ? letters.slice(0, outer) : 'I') + (isAlike ? letters.slice(outer) : 'YXS');
  return array.description
    .replace(/,\s*"truncated"\s*:\s*true/, '')
    .replace(SHAPE, `$1[${sizes.join(', ')}]${truncated ? ', "truncated": true' : ''}`)
    .replace(LETTERS, (old, key) => (names ? `${key}"${names}"` : old));
}
