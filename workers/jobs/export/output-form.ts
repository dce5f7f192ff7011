import { alphaBand } from '../../images/bands.js';
import { CMYK_CONVERTED } from '../../images/cmyk-to-rgb.js';
import type { Header } from '../../images/formats/format.js';
import type { OutputFormat, SampleDepth } from '../../images/types.js';

export type PictureFormat = Exclude<OutputFormat, 'tiff'>;
type Form = Pick<Header, 'depth' | 'channels' | 'cmyk' | 'storage'>;

const DEEPEST: Record<PictureFormat, SampleDepth> = { jpeg: 'uint8', webp: 'uint8', png: 'uint16' };

/** The source's own form, as far as the format can hold it. */
export function outputForm(header: Header, format: PictureFormat, transparent: boolean): Form {
  const cmyk = header.cmyk && format === 'jpeg';
  const colours = cmyk ? 4 : header.channels < 3 ? 1 : 3;
  const hasAlpha = header.channels % 2 === 0 && !header.cmyk;
  const alpha = format !== 'jpeg' && (hasAlpha || transparent);
  return {
    depth: header.depth === 'uint8' ? header.depth : DEEPEST[format],
    channels: (colours + Number(alpha)) as Form['channels'],
    cmyk,
    storage: header.storage,
  };
}

/** What the format cannot hold of the source, as sentences. */
export function lossesOf(header: Header, form: Form, format: PictureFormat): string[] {
  const { depth, cmyk, layout } = header;
  const name = format === 'webp' ? 'WebP' : format.toUpperCase();
  const scale =
    layout?.type === 'int16'
      ? 'negative values are lost'
      : `${depth === 'uint16' ? 65535 : 1} is taken as white`;
  const hasData = layout && layout.extras.length > Number(!cmyk && alphaBand(layout) !== undefined);
  return [
    form.depth !== depth &&
      `${name} cannot hold ${depth === 'uint16' ? '16-bit' : 'these'} values: ${scale}. TIFF keeps them.`,
    cmyk && !form.cmyk && CMYK_CONVERTED,
    !cmyk && form.channels < header.channels && `${name} has no transparency: transparent pixels are black.`,
    hasData && `${name} cannot hold the further bands, which are left out. TIFF keeps them.`,
    layout?.whiteIsZero &&
      header.bits! > 1 &&
      `${name} has no white at zero, so the values are inverted. TIFF keeps them.`,
  ].filter((loss) => typeof loss === 'string');
}
