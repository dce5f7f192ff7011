import type { FileHandle } from 'node:fs/promises';
import { basename } from 'node:path';
import type { ProductFormat } from '../../../messages/merge-kinds.js';
import { plainLayout } from '../../images/bands.js';
import type { Triple } from '../../images/colour/matrix.js';
import { writeDng } from '../../images/encoders/dng.js';
import { writeExr } from '../../images/encoders/exr.js';
import { fitMetadata } from '../../images/encoders/fit-metadata.js';
import { encodeWithGainMap } from '../../images/encoders/gain-map.js';
import { writeRgbe } from '../../images/encoders/rgbe.js';
import { writeTiff } from '../../images/encoders/tiff.js';
import type { Metadata } from '../../images/formats/format.js';
import { readMark } from '../../images/mark.js';
import type { OutputFormat, Raster, SampleDepth } from '../../images/types.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { writePicture } from '../../images/write-picture.js';
import { neutralOf, xyzToCamera } from '../../pixels/colour/white-balance.js';
import { whole } from '../../pixels/geometry/rectangle.js';
import { withOpenFile } from '../../pixels/open-file.js';
import { readMetadata } from '../../pixels/open-frame.js';
import { readSamples, type Sheet } from '../../pixels/sheet.js';
import { currentToken } from '../../threads/token.js';
import { describePages } from './describe-pages.js';
import type { MergePlan } from './plan-merge.js';
import type { Finishing, ProductFile } from './product-form.js';
import { readGainMap } from './read-gain-map.js';
import { writePtm } from './write-ptm.js';

export type FinishedFile = ProductFile & Finishing & { depth: SampleDepth };

interface ProductTask {
  file: FinishedFile;
  /** Each page has its sheets by the names of the products and their parts. */
  pages: Record<string, Sheet>[];
  plan: MergePlan;
  quality: number;
  illuminant: Triple;
  mustBeNew?: boolean;
}

/** `sheet` is the product's on the first page. */
type Writer = (task: ProductTask, sheet: Sheet, lose: (what: string) => void) => Promise<void>;

const rowsOf =
  (sheet: Sheet) =>
  (top: number, height: number): Raster => {
    currentToken().check();
    const { width, channels } = sheet;
    return { width, height, channels, samples: readSamples(sheet, { left: 0, top, width, height }) };
  };

const streamed = ({ file, mustBeNew }: ProductTask, write: (output: FileHandle) => Promise<unknown>) =>
  writeAtomically(file.path, async (output) => void (await write(output)), { mustBeNew });

/** Gives the reference's metadata, with the profile of the merged values. A map is data, and gets only our mark. */
async function metadataOf(
  { file, pages, plan }: ProductTask,
  index: number,
  format: OutputFormat,
  lose: (what: string) => void,
): Promise<Metadata> {
  const { reference, area } = plan.pages[index]!;
  const frame = plan.frames[reference]!;
  const { width, height, channels } = pages[index]![file.name]!;
  const original = file.nature === 'map' ? {} : await readMetadata(frame);
  const profile = file.encoding?.profile && Buffer.from(file.encoding.profile);
  const isOwn = profile && frame.profile ? profile.equals(frame.profile) : profile === frame.profile;
  // Our own profiles are for colour, and WebP has no gray.
  const keepsProfile = channels >= 3 || (isOwn && format !== 'webp');
  // PNG's other chunks tell the tone curve too.
  const pngChunks = isOwn
    ? original.pngChunks
    : original.pngChunks?.filter(({ type }) => type.endsWith('Xt'));
  const isInPlace = area.left === 0 && area.top === 0;
  const isOfMerged = index === 0 && typeof (await readMark(frame.path)) === 'string';
  const mark = isOfMerged ? 'merged-again' : index === 0 ? 'merged' : undefined;
  return fitMetadata(
    { ...original, icc: profile, pngChunks },
    { format, width, height, isInPlace, keepsProfile, mark, lose },
  );
}

const tiff: Writer = (task, _, lose) => {
  const { file, plan } = task;
  return withOpenFile(plan.frames[plan.pages[0]!.frames[0]!]!.path, false, async (first) => {
    const describe = describePages(first, plan, basename(file.path), lose);
    const pages = task.pages.map((sheets, index) => async () => {
      const sheet = sheets[file.name]!;
      const metadata = await metadataOf(task, index, 'tiff', lose);
      const { layout: own, storage } = plan.frames[plan.pages[index]!.reference]!.header;
      const keepsTable = file.name === 'picture' && plan.variant === 'stored';
      const colourMap = keepsTable && sheet.depth === own?.type ? own.colourMap : undefined;
      if (keepsTable && own?.colourMap && !colourMap)
        lose('the colour table, which is for samples of another depth');
      const layout = { ...plainLayout(sheet), whiteIsZero: keepsTable && own?.whiteIsZero, colourMap };
      const tags = describe(index, new Map([...metadata.otherTags!, ...metadata.tags!]), sheet.channels);
      // ImageJ misreads compressed RGBA of 16 bits.
      const deflated = !storage && sheet.depth !== 'float32' && sheet.channels < 4;
      return { ...sheet, layout, deflated, metadata: { ...metadata, tags }, render: rowsOf(sheet) };
    });
    await streamed(task, (output) => writeTiff(output, pages));
  });
};

const dng: Writer = async (task, sheet, lose) => {
  const { path, header } = task.plan.frames[task.plan.pages[0]!.reference]!;
  const picture = {
    ...(sheet as Sheet & { channels: 1 | 3; depth: 'uint16' | 'float32' }),
    render: rowsOf(sheet),
    asIntegers: task.file.asked === 16,
    xyzToCamera: xyzToCamera(header.sensor!),
    neutral: neutralOf(header.sensor!, task.illuminant),
    metadata: await metadataOf(task, 0, 'tiff', lose),
    lose,
  };
  await withOpenFile(path, false, (reference) =>
    streamed(task, (output) => writeDng(output, { ...picture, reference })),
  );
};

const ofOnePicture =
  (format: Exclude<OutputFormat, 'tiff'>): Writer =>
  async (task, sheet, lose) => {
    const metadata = await metadataOf(task, 0, format, lose);
    const render = (target: Raster) => void readSamples(sheet, whole(sheet), target.samples);
    const { file, quality, mustBeNew } = task;
    const check = () => currentToken().check();
    const picture = { ...sheet, storage: 'lossy' as const, metadata, render };
    if (!file.hasGainMap) return writePicture(file.path, picture, { format, quality, mustBeNew, check });
    const encoded = await encodeWithGainMap(picture, readGainMap(task.pages[0]!.gainMap!), quality, lose);
    check();
    await writeAtomically(file.path, encoded, { mustBeNew });
  };

const lightOf = ({ file }: ProductTask, sheet: Sheet) => ({
  ...sheet,
  gamut: file.encoding!.gamut,
  render: (top: number, rows: number) => rowsOf(sheet)(top, rows).samples as Float32Array,
});

const WRITERS: Record<ProductFormat, Writer> = {
  tiff,
  dng,
  jpeg: ofOnePicture('jpeg'),
  png: ofOnePicture('png'),
  webp: ofOnePicture('webp'),
  exr: (task, sheet) =>
    streamed(task, (output) => writeExr(output, lightOf(task, sheet), task.file.asked === 32 ? 32 : 16)),
  hdr: (task, sheet) => streamed(task, (output) => writeRgbe(output, lightOf(task, sheet))),
  ptm: (task) => streamed(task, (output) => writePtm(output, task.pages[0]!, task.plan)),
};

/** Writes one file, with a page for each of the task's. Gives what was lost, as sentences. */
export async function writeProduct(task: ProductTask): Promise<string[]> {
  const { name, path, format } = task.file;
  const losses = new Set<string>();
  await WRITERS[format](task, task.pages[0]![name]!, (what) =>
    losses.add(`Not kept in ${basename(path)}: ${what}.`),
  );
  return [...losses];
}
