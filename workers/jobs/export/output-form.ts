import type { Header, Metadata } from '../../images/formats/format.js';
import { fieldOf } from '../../images/tiff/directory.js';
import { TAG } from '../../images/tiff/tags.js';
import type { OutputFormat, SampleDepth } from '../../images/types.js';

type Form = Pick<Header, 'depth' | 'channels' | 'cmyk' | 'signed' | 'storage'>;

const DEEPEST: Record<Exclude<OutputFormat, 'tiff'>, SampleDepth> = {
  jpeg: 'uint8',
  webp: 'uint8',
  png: 'uint16',
};

/** The source's own form, as far as the format can hold it. */
export function outputForm(header: Header, format: OutputFormat, transparent: boolean): Form {
  const cmyk = header.cmyk && !transparent && (format === 'tiff' || format === 'jpeg');
  const colours = cmyk ? 4 : header.channels < 3 ? 1 : 3;
  const hasAlpha = header.channels % 2 === 0 && !header.cmyk;
  const alpha = format !== 'jpeg' && (hasAlpha || transparent);
  return {
    depth: format === 'tiff' || header.depth === 'uint8' ? header.depth : DEEPEST[format],
    channels: (colours + Number(alpha)) as Form['channels'],
    cmyk,
    signed: header.signed && format === 'tiff' && alpha === hasAlpha,
    storage: header.storage,
  };
}

/** What the format cannot hold of the source, as sentences. */
export function lossesOf(header: Header, form: Form, format: OutputFormat): string[] {
  const name = format === 'webp' ? 'WebP' : format.toUpperCase();
  const scale = header.signed
    ? 'negative values are lost'
    : `${header.depth === 'uint16' ? 65535 : 1} is taken as white`;
  return [
    form.depth !== header.depth &&
      `${name} cannot hold ${header.depth === 'uint16' ? '16-bit' : 'these'} values: ${scale}. TIFF keeps them.`,
    header.cmyk && !form.cmyk && 'CMYK was converted to RGB without its colour profile.',
    !header.cmyk &&
      form.channels < header.channels &&
      `${name} has no transparency: transparent pixels are black.`,
  ].filter((loss) => typeof loss === 'string');
}

/** Which of the source file's properties the output has too. */
interface Likeness {
  size: boolean;
  pages: boolean;
  colours: boolean;
}

/** Leaves out what would mislead a reader of the output. */
export function fittingMetadata(metadata: Metadata, same: Likeness): Metadata {
  const description = (metadata.tags && fieldOf(metadata.tags, TAG.description)?.bytes.toString()) ?? '';
  // Readers trust these descriptions over the file itself for the layout of a stack.
  const isStale = description.startsWith('ImageJ=')
    ? !same.pages
    : /^\{"shape"|<OME[\s>]/.test(description) && !(same.pages && same.size);
  const tags =
    metadata.tags && new Map([...metadata.tags].filter(([tag]) => !isStale || tag !== TAG.description));
  return { ...metadata, tags, icc: same.colours ? metadata.icc : undefined };
}
