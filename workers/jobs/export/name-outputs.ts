import { basename, extname } from 'node:path';
import { withFile } from '../../images/byte-source.js';
import { InputError, unreadable } from '../../images/errors.js';
import { foldName, stemOf } from '../../images/file-names.js';
import type { Format } from '../../images/formats/format.js';
import { sniffFormat } from '../../images/sniff-format.js';
import type { FrameSource, OutputFormat } from '../../images/types.js';
import type { ExportSettings } from '../../../messages/export.js';

export interface OutputImage {
  name: string;
  format: OutputFormat;
  /** Indices of the frames that it holds. */
  frames: number[];
}

const EXTENSIONS = { jpeg: ['.jpg', '.jpeg'], png: ['.png'], tiff: ['.tif', '.tiff'], webp: ['.webp'] };

function outputFormat({ copiedAs }: Format, { format, borders }: ExportSettings): OutputFormat {
  if (format !== 'same') return format;
  return copiedAs === 'jpeg' && borders === 'transparent' ? 'png' : copiedAs;
}

function preferredName({ path, page }: FrameSource, format: OutputFormat, unchanged: boolean): string {
  const name = basename(path);
  const isOnePage = page !== undefined && format !== 'tiff';
  if (!isOnePage && (unchanged || EXTENSIONS[format].includes(extname(name).toLowerCase()))) return name;
  return `${stemOf(name)}${isOnePage ? `-${String(page + 1).padStart(4, '0')}` : ''}${EXTENSIONS[format][0]}`;
}

/** Numbers the later ones of names that any file system would take for the same. */
function tellApart(images: OutputImage[]): OutputImage[] {
  const preferred = new Set(images.map(({ name }) => foldName(name)));
  const given = new Set<string>();
  return images.map((image) => {
    const stem = stemOf(image.name);
    let { name } = image;
    const isTaken = () => given.has(foldName(name)) || (name !== image.name && preferred.has(foldName(name)));
    for (let number = 2; isTaken(); number++) name = `${stem}-${number}${image.name.slice(stem.length)}`;
    given.add(foldName(name));
    return { ...image, name };
  });
}

/** The image files that an export of these frames consists of. */
export async function nameOutputs(frames: FrameSource[], settings: ExportSettings): Promise<OutputImage[]> {
  if (settings.format === 'jpeg' && settings.borders === 'transparent') {
    throw new InputError('JPEG cannot hold transparent borders. Choose PNG, TIFF or WebP, or other borders.');
  }
  const images: OutputImage[] = [];
  const multiPage = new Map<string, OutputImage>();
  for (const [index, frame] of frames.entries()) {
    const started = frame.page !== undefined && multiPage.get(frame.path);
    if (started) {
      started.frames.push(index);
      continue;
    }
    const input = await withFile(frame.path, sniffFormat).catch((error) =>
      Promise.reject(unreadable(frame, error)),
    );
    const format = outputFormat(input, settings);
    const name = preferredName(frame, format, settings.format === 'same' && format === input.name);
    const image = { name, format, frames: [index] };
    images.push(image);
    if (frame.page !== undefined && format === 'tiff') multiPage.set(frame.path, image);
  }
  return tellApart(images);
}
