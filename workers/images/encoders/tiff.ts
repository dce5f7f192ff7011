import type { FileHandle } from 'node:fs/promises';
import { deflateSync } from 'node:zlib';
import { BAND_ARRAYS, bandCount, pickBands } from '../bands.js';
import { bytesOf } from '../byte-source.js';
import type { Directory, Layout } from '../tiff/directory.js';
import { encodeDirectory, encodeOffset, encodeSignature, PLAIN_LAYOUT } from '../tiff/encode-directory.js';
import { descriptiveFields, type PageForm, pixelFields, type Strips, type TiffPage } from './tiff-fields.js';

/** Each page is asked for when its turn comes. */
export type TiffPages = (() => Promise<TiffPage>)[];

const STRIP_ROWS = 64;
const SIGNATURE_ROOM = 16;

/** Gives the offset at which the bytes went. */
type Append = (bytes: Buffer) => Promise<number>;

function appendTo(file: FileHandle): Append {
  let end = 0;
  return async (bytes) => {
    await file.writeFile(bytes);
    return (end += bytes.length) - bytes.length;
  };
}

/** No predictor is used: ImageJ 1.53 takes the differences for values. */
async function writePixels(append: Append, page: TiffPage): Promise<Strips> {
  const { height, layout, deflated, oneStrip, render } = page;
  const strips: Strips = { rows: STRIP_ROWS, offsets: [], lengths: [], deflated };
  const write = async (strip: Buffer) => {
    strips.lengths.push(strip.length);
    strips.offsets.push(await append(strip));
  };
  const laterPlanes = Array.from({ length: layout.planar ? bandCount(layout) - 1 : 0 }, (): Buffer[] => []);
  for (let top = 0; top < height; top += STRIP_ROWS) {
    const rows = render(top, Math.min(STRIP_ROWS, height - top));
    const encode = (plane: number) => {
      const bytes = bytesOf((layout.planar ? pickBands(rows, [plane], layout.type) : rows).samples);
      return deflated ? deflateSync(bytes, { level: 1 }) : bytes;
    };
    await write(encode(0));
    laterPlanes.forEach((plane, index) => plane.push(encode(index + 1)));
  }
  for (const strip of laterPlanes.flat()) await write(strip);
  if (!oneStrip) return strips;
  return { rows: height, offsets: strips.offsets.slice(0, 1), lengths: [pageBytes(page)], deflated };
}

/**
 * Streams pages into a file. All pixels come first, because ImageJ expects those of an uncompressed stack to follow
 * each other. Tells whether it had to be a BigTIFF, as it does above 4 GB.
 */
export async function writeTiff(file: FileHandle, pages: TiffPages): Promise<boolean> {
  const append = appendTo(file);
  await append(Buffer.alloc(SIGNATURE_ROOM));
  const written: { form: PageForm; strips: Strips; described: Directory; own: Directory }[] = [];
  // A function of its own, and no `render` in what it keeps, so that each page's source can be freed.
  const add = async (page: TiffPage) => {
    const { width, height, layout } = page;
    written.push({
      form: { width, height, layout },
      strips: await writePixels(append, page),
      described: descriptiveFields(page),
      own: page.ownFields ?? new Map(),
    });
  };
  for (const next of pages) await next().then(add);
  const odd = (await append(Buffer.alloc(0))) % 2;
  const end = (await append(Buffer.alloc(odd))) + odd;

  const encode = (layout: Layout) => {
    let offset = end;
    return written.map(({ form, strips, described, own }, index) => {
      const fields = new Map([...described, ...pixelFields(form, strips, layout), ...own]);
      const { bytes, link } = encodeDirectory(fields, offset, layout);
      if (index < pages.length - 1) encodeOffset(offset + bytes.length, layout).copy(bytes, link - offset);
      offset += bytes.length;
      return bytes;
    });
  };
  const wide = encode({ bigEndian: false, big: true });
  const layout = { bigEndian: false, big: wide.reduce((size, { length }) => size + length, end) >= 2 ** 32 };
  const signature = encodeSignature(end, layout);
  await append(Buffer.concat(layout.big ? wide : encode(layout)));
  await file.write(signature, 0, signature.length, 0);
  return layout.big;
}

export const pageBytes = ({ width, height, layout }: PageForm) =>
  width * height * bandCount(layout) * BAND_ARRAYS[layout.type].BYTES_PER_ELEMENT;

/** As ImageJ saves a stack above 4 GB: the first page's directory, then the pixels of all pages, which must be alike. */
export async function writeOneDirectory(file: FileHandle, pages: TiffPages): Promise<void> {
  const append = appendTo(file);
  const add = async (page: TiffPage, isFirst: boolean) => {
    const encode = (start: number) => {
      const strips = { rows: page.height, offsets: [start], lengths: [pageBytes(page)], deflated: false };
      const fields = new Map([...descriptiveFields(page), ...pixelFields(page, strips, PLAIN_LAYOUT)]);
      return Buffer.concat([
        encodeSignature(8, PLAIN_LAYOUT),
        encodeDirectory(fields, 8, PLAIN_LAYOUT).bytes,
      ]);
    };
    if (isFirst) await append(encode(encode(0).length));
    await writePixels(append, { ...page, deflated: false });
  };
  for (const [index, next] of pages.entries()) await next().then((page) => add(page, index === 0));
}
