import { basename } from 'node:path';
import type { MergeFiles, MergeRequest } from '../../../messages/merge.js';
import { whole } from '../../pixels/geometry/rectangle.js';
import { plainLayout } from '../../images/bands.js';
import { bytesOf, withFile } from '../../images/byte-source.js';
import { writeExr } from '../../images/encoders/exr.js';
import { fitMetadata } from '../../images/encoders/fit-metadata.js';
import { writeRgbe } from '../../images/encoders/rgbe.js';
import { writeTiff } from '../../images/encoders/tiff.js';
import type { Metadata } from '../../images/formats/format.js';
import { openFrame } from '../../pixels/open-frame.js';
import { makeProfile, primariesOf } from '../../images/colour/profile.js';
import type { OutputFormat, Raster } from '../../images/types.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { writePicture } from '../../images/write-picture.js';
import { decodeSrgb } from '../../images/colour/curves.js';
import { currentToken } from '../../threads/token.js';
import { describePages } from './describe-pages.js';
import type { MergePlan } from './plan-merge.js';
import { isPhotograph, productForm } from './product-form.js';
import type { Canvas } from './render-page.js';
import { readBytes, readSamples, type Sheet } from '../../pixels/planes/sheet.js';
import { writePtm } from './write-ptm.js';

interface Writing {
  product: keyof MergeFiles;
  request: MergeRequest;
  plan: MergePlan;
  lose(what: string): void;
}

function readRows(sheet: Sheet, top: number, height: number): Raster {
  currentToken().check();
  const { width, channels } = sheet;
  return { width, height, channels, samples: readSamples(sheet, { left: 0, top, width, height }) };
}

/** The reference's profile, with the tone curve that the merged values have. */
function profileOf({ icc }: Metadata, { request, plan }: Writing, sheet: Sheet): Buffer | undefined {
  const isLight = request.settings.kind === 'radiance';
  if (!isLight && plan.staging.values !== 'encoded') return icc;
  if (sheet.channels < 3) return undefined;
  const primaries = primariesOf(icc);
  return makeProfile(
    isLight
      ? { name: 'Linear RGB', primaries }
      : { name: 'RGB with the sRGB curve', primaries, curve: decodeSrgb },
  );
}

/** A map is data, and has nothing of the photograph's. */
async function metadataOf(
  writing: Writing,
  index: number,
  sheet: Sheet,
  format: OutputFormat,
): Promise<Metadata> {
  const { product, request, plan, lose } = writing;
  const { reference, area } = plan.pages[index]!;
  const frame = plan.frames[reference]!;
  const original = isPhotograph(product, request.settings)
    ? await openFrame(frame, ({ metadata }) => metadata())
    : {};
  const keepsProfile = !frame.header.cmyk && !(format === 'webp' && sheet.channels < 3);
  const icc = profileOf(original, writing, sheet);
  // They tell the tone curve too.
  const pngChunks =
    icc === original.icc ? original.pngChunks : original.pngChunks?.filter(({ type }) => type.endsWith('Xt'));
  const isInPlace = area.left === 0 && area.top === 0;
  return fitMetadata(
    { ...original, icc, pngChunks },
    { format, width: sheet.width, height: sheet.height, isInPlace, keepsProfile, lose },
  );
}

function writeAsTiff(path: string, sheets: Sheet[], writing: Writing): Promise<void> {
  const { product, plan, lose } = writing;
  return withFile(plan.frames[plan.pages[0]!.frames[0]!]!.path, async (file) => {
    const describe = describePages(file, plan, basename(path), lose);
    const pages = sheets.map((sheet, index) => async () => {
      const metadata = await metadataOf(writing, index, sheet, 'tiff');
      const { layout: own, storage } = plan.frames[plan.pages[index]!.reference]!.header;
      const keepsTable = product === 'picture' && plan.staging.values === 'stored';
      const colourMap = keepsTable && sheet.depth === own?.type ? own.colourMap : undefined;
      if (keepsTable && own?.colourMap && !colourMap)
        lose('the colour table, which is for samples of another depth');
      const layout = { ...plainLayout(sheet), whiteIsZero: keepsTable && own?.whiteIsZero, colourMap };
      const tags = describe(index, new Map([...metadata.otherTags!, ...metadata.tags!]), sheet.channels);
      // ImageJ misreads compressed RGBA of 16 bits.
      const deflated = !storage && sheet.depth !== 'float32' && sheet.channels < 4;
      return {
        ...sheet,
        layout,
        deflated,
        metadata: { ...metadata, tags },
        render: (top: number, rows: number) => readRows(sheet, top, rows),
      };
    });
    await writeAtomically(path, async (output) => void (await writeTiff(output, pages)));
  });
}

/** Writes one file, with a page for each of `pages`. Gives what was lost, as sentences. */
export async function writeProduct(
  product: keyof MergeFiles,
  pages: Canvas['sheets'][],
  request: MergeRequest,
  plan: MergePlan,
): Promise<string[]> {
  const token = currentToken();
  const path = request.files[product]!;
  const losses = new Set<string>();
  const writing = {
    product,
    request,
    plan,
    lose: (what: string) => void losses.add(`Not kept in ${basename(path)}: ${what}.`),
  };
  const { format } = productForm(product, request, plan.depth);
  const sheets = pages.map((page) => page[product]!);
  const sheet = sheets[0]!;
  if (format === 'ptm') {
    await writePtm(
      path,
      pages[0]!,
      plan.pages[0]!.frames.map((index) => plan.frames[index]!.light!),
    );
  } else if (format === 'tiff') {
    await writeAsTiff(path, sheets, writing);
  } else if (format === 'exr' || format === 'hdr') {
    const { icc } = await openFrame(plan.frames[plan.pages[0]!.reference]!, ({ metadata }) => metadata());
    const light = {
      ...sheet,
      primaries: primariesOf(icc),
      render: (top: number, rows: number) => readRows(sheet, top, rows).samples as Float32Array,
    };
    await writeAtomically(path, (file) =>
      format === 'hdr'
        ? writeRgbe(file, light)
        : writeExr(file, light, request.picture.bits === 32 ? 32 : 16),
    );
  } else {
    const metadata = await metadataOf(writing, 0, sheet, format);
    const render = (target: Raster) => readBytes(sheet, whole(sheet), bytesOf(target.samples));
    await writePicture(
      path,
      { ...sheet, storage: 'lossy', metadata, render },
      { format, quality: request.picture.quality, check: () => token.check() },
    );
  }
  return [...losses];
}
