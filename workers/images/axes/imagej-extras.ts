// Beside its description, ImageJ keeps entries such as labels and LUTs in one tag and their lengths in another.
// The first entry lists the kinds and counts of the others. All of it is in the file's byte order.
import { type Directory, fieldOf, integers, numbersOf, swapBytes } from '../tiff/directory.js';
import { readPage } from '../tiff/pages.js';
import { TAG, TYPE } from '../tiff/tags.js';
import { distinct } from './grid.js';
import { type Copy, LOST, type StackFile } from './stack-file.js';

const MAGIC = 'IJIJ';
/** Bytes of each value, for the kinds that are not plain bytes. */
const UNITS: Record<string, number> = { info: 2, labl: 2, prop: 2, rang: 8 };
const REGIONS = ['roi ', 'over'];
const RANGE_BYTES = 16;

/** Little-endian entries by their kind. */
type Extras = Map<string, Buffer[]>;

const nameOf = (number: number) =>
  Buffer.from(number.toString(16).padStart(8, '0'), 'hex').toString('latin1');
const numberFor = (name: string) => Buffer.from(name, 'latin1').readUInt32BE();

export function readExtras({ file }: StackFile, page = 0): Extras {
  const { directory, bigEndian } = readPage(
    file,
    page,
    (tag) => tag === TAG.imageJLengths || tag === TAG.imageJExtras,
  );
  const bytes = fieldOf(directory, TAG.imageJExtras)?.bytes;
  const extras: Extras = new Map();
  let end = 0;
  const [list, ...entries] = numbersOf(directory, TAG.imageJLengths).map((length) =>
    bytes?.subarray(end, (end += length)),
  );
  if (!list || list.length % 8 !== 4 || end > bytes!.length) return extras;
  const inOrder = (entry: Buffer, unit = 1) =>
    bigEndian && entry.length % unit === 0 ? swapBytes(entry, unit) : entry;
  if (nameOf(inOrder(list, 4).readUInt32LE()) !== MAGIC) return extras;
  for (let at = 4; at < list.length; at += 8) {
    const kind = nameOf(list.readUInt32LE(at));
    extras.set(
      kind,
      entries.splice(0, list.readUInt32LE(at + 4)).map((entry) => inOrder(entry!, UNITS[kind])),
    );
  }
  return extras;
}

/** The two tags for a copy, with the labels, LUTs and ranges of the pages and channels that it has. */
export function copyExtras(stack: StackFile, { pages, isMoved, lose }: Copy): Directory {
  const isPart = pages.length !== stack.pages.length || pages.some(({ page = 0, index }) => page !== index);
  const channels = distinct(pages.map(({ place }) => place?.channel ?? 0));
  const lacksChannels = isPart && channels.length < (pages[0]!.place?.channels ?? 1);
  const kept = [...readExtras(stack)].flatMap(([kind, entries]): [string, Buffer[]][] => {
    if (isMoved && REGIONS.includes(kind)) return (lose(LOST.regions), []);
    if (isPart && kind === 'labl')
      return [[kind, pages.map(({ page = 0 }) => entries[page] ?? Buffer.alloc(0))]];
    if (lacksChannels && kind === 'luts')
      return [[kind, channels.flatMap((channel) => entries[channel] ?? [])]];
    if (!lacksChannels || kind !== 'rang' || !entries[0]) return [[kind, entries]];
    const ranges = channels.map((channel) =>
      entries[0]!.subarray(channel * RANGE_BYTES, (channel + 1) * RANGE_BYTES),
    );
    return [[kind, [Buffer.concat(ranges)]]];
  });
  if (kept.length === 0) return new Map();
  const list = integers(TYPE.long, [
    numberFor(MAGIC),
    ...kept.flatMap(([kind, { length }]) => [numberFor(kind), length]),
  ]);
  const entries = [list.bytes, ...kept.flatMap(([, each]) => each)];
  return new Map([
    [
      TAG.imageJLengths,
      integers(
        TYPE.long,
        entries.map(({ length }) => length),
      ),
    ],
    [TAG.imageJExtras, { type: TYPE.byte, bytes: Buffer.concat(entries) }],
  ]);
}
