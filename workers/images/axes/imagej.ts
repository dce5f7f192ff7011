// ImageJ describes a stack in lines of `key=value`.
import type { Place } from '../types.js';
import { type Axis, isUnbroken, keptGrid, placeOn, product, sizesOf } from './grid.js';
import { type Axes, type Copy, LOST, type StackFile } from './stack-file.js';

const ROLES = { c: 'channel', z: 'slice', t: 'time' } as const;
const SIZE_KEYS = { channel: 'channels', slice: 'slices', time: 'frames' };
const STEP_KEYS = { slice: 'spacing', time: 'finterval' };

type ImageJAxis = Axis & { role: keyof typeof SIZE_KEYS };

export const isImageJ = (description: string) => /^(ImageJ|SCIFIO)=/.test(description);

const valueOf = (description: string, key: string) => new RegExp(`^${key}=(.*)`, 'm').exec(description)?.[1];

function withValues(description: string, values: Record<string, number | undefined>): string {
  return Object.entries(values).reduce((text, [key, value]) => {
    const line = value === undefined ? '' : `${key}=${value}\n`;
    const old = new RegExp(`^${key}=.*\n?`, 'm');
    if (old.test(text)) return text.replace(old, line);
    return line ? `${text.trimEnd()}\n${line}` : text;
  }, description);
}

function declaredAxes(description: string, { pages, first }: StackFile): ImageJAxis[] {
  const order =
    /^(?=.*c)(?=.*z)(?=.*t)...$/.exec(valueOf(description, 'order')?.toLowerCase() ?? '')?.[0] ?? 'czt';
  const axes = [...order].reverse().map((letter) => {
    const role = ROLES[letter as keyof typeof ROLES];
    return { role, size: Math.max(Math.floor(Number(valueOf(description, SIZE_KEYS[role]))) || 1, 1) };
  });
  // Bio-Formats counts a page's samples as channels.
  const others = axes.filter(({ role }) => role !== 'channel');
  return first.samples > 1 && product(sizesOf(others)) === pages.length ? others : axes;
}

export function imageJAxes(stack: StackFile): Axes | undefined {
  const description = stack.first.descriptions.find(isImageJ);
  if (!description || stack.pages.length < 2) return undefined;
  const axes = declaredAxes(description, stack);
  const count = product(sizesOf(axes));
  if (count === stack.pages.length)
    return { places: stack.pages.map((_, page) => placeOn(axes, page, stack.path)) };
  if (!axes.some(({ role, size }) => size > 1 && (role === 'channel' || size < count))) return undefined;
  return {
    places: [],
    problem: `its ImageJ description is of ${count} pages, but it has ${stack.pages.length}`,
  };
}

export function rewriteImageJ(description: string, stack: StackFile, { pages, origin, lose }: Copy): string {
  const values: Record<string, number | undefined> = {};
  // ImageJ reads that many images of the first one's size in one go.
  const areAlike = pages.every(
    ({ width, height }) => width === pages[0]!.width && height === pages[0]!.height,
  );
  if (pages.length > 1 || valueOf(description, 'images')) values.images = areAlike ? pages.length : undefined;
  const axes = declaredAxes(description, stack);
  const sources = pages.map(({ page = 0 }) => page);
  const fits = product(sizesOf(axes)) === stack.pages.length;
  const grid = fits ? keptGrid(sources, sizesOf(axes)) : undefined;
  axes.forEach(({ role, size }, axis) => {
    if (size === 1) return;
    const kept = grid?.[axis];
    values[SIZE_KEYS[role]] = kept?.length;
    if (!kept) return fits && lose(LOST.axes);
    if (role === 'channel' || isUnbroken(kept) || !valueOf(description, STEP_KEYS[role])) return;
    values[STEP_KEYS[role]] = undefined;
    lose(LOST[role]);
  });
  if (!grid) values.hyperstack = values.mode = undefined;
  for (const [key, shift] of [
    ['xorigin', origin.left],
    ['yorigin', origin.top],
  ] as const) {
    if (shift && valueOf(description, key)) values[key] = Number(valueOf(description, key)) - shift;
  }
  return withValues(description, values);
}

/** For a stack that had no such description. It gets its axes if they are in ImageJ's own order. */
export function newImageJ(places: (Place | undefined)[]): string {
  const description = withValues('ImageJ=1.11a', { images: places.length });
  const { channels = 1, slices = 1, times = 1 } = places[0] ?? {};
  const isInOrder = places.every(
    (place, page) => place && (place.time * slices + place.slice) * channels + place.channel === page,
  );
  if (!isInOrder || channels * slices * times !== places.length) return description;
  return `${withValues(description, { channels, slices, frames: times })}hyperstack=true\n`;
}
