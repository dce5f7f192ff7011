import type { ByteSource } from '../byte-source.js';
import { descriptionsOf, numberOf } from '../tiff/directory.js';
import { listPages, type PageEntry, readPage } from '../tiff/pages.js';
import { TAG } from '../tiff/tags.js';
import type { FrameSource, Place } from '../types.js';

/** What a page says of itself and of the stack that it begins. */
export interface PageFacts {
  descriptions: string[];
  width: number;
  height: number;
  samples: number;
}

export interface StackFile {
  file: ByteSource;
  path: string;
  pages: PageEntry[];
  first: PageFacts;
}

/** What one of the ways to declare axes makes of a file. */
export interface Axes {
  places: (Place | undefined)[];
  /** Why axes that are declared cannot be used. */
  problem?: string;
}

/** A page of an export. */
export interface CopiedPage extends FrameSource {
  place?: Place;
  /** The file that it goes to, and its page there. */
  name: string;
  index: number;
  width: number;
  height: number;
}

/** What becomes of a file's pages. */
export interface Copy {
  pages: CopiedPage[];
  /** Those that go to other files, and belong to the same acquisition. */
  related: CopiedPage[];
  /** Of the copy's corner in the reference frame. */
  origin: { left: number; top: number };
  /** Whether any pixel is in another place than it was. */
  isMoved: boolean;
  /** Gets what the copy has to do without. */
  lose(what: string): void;
}

export const LOST = {
  axes: 'the axes of the stack, since the remaining pages fill no whole grid',
  time: 'the interval between time points, since some are left out',
  slice: 'the spacing of the slices, since some are left out',
  regions: 'regions and overlays, which were drawn on the unaligned pixels',
};

const FACTS: number[] = [TAG.description, TAG.width, TAG.height, TAG.samplesPerPixel];

export function factsOf(file: ByteSource, page: number): PageFacts {
  const { directory } = readPage(file, page, (tag) => FACTS.includes(tag));
  const [width, height, samples] = FACTS.slice(1).map((tag) => numberOf(directory, tag, 1)) as [
    number,
    number,
    number,
  ];
  return { descriptions: descriptionsOf(directory), width, height, samples };
}

export function openStack(file: ByteSource): StackFile {
  return { file, path: file.path ?? '', pages: listPages(file), first: factsOf(file, 0) };
}
