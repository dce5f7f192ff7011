import type { Bands } from '../images/bands.js';
import { confirmUnchanged, withFile } from '../images/byte-source.js';
import { cmykToRgb } from '../images/cmyk-to-rgb.js';
import { InputError, unreadable } from '../images/errors.js';
import { type Header, type Metadata, uprightSize } from '../images/formats/format.js';
import { checkSize } from '../images/limits.js';
import { makeRoom } from '../images/make-room.js';
import { storedBytesPerPixel } from '../images/samples.js';
import { sniffFormat } from '../images/sniff-format.js';
import type { FrameInfo, FrameSource, Raster } from '../images/types.js';
import { withOpenFile } from './open-file.js';

export interface DecodeOptions {
  /** Brightness alone will do, or brightness beside its colour differences, where the format has a quick way to it. */
  luma?: 'alone' | 'with-colour';
  /** A gray picture of this width will do, where the format has a quick way to it. */
  thumbnailSide?: number;
  /** Detail matters more than true values: mix a gray image's bands, and invert within the values' own range. */
  forAligning?: boolean;
  /** CMYK stays CMYK. */
  keepsInks?: boolean;
}

export interface OpenFrame {
  info: FrameInfo;
  stamp: string;
  header: Header;
  metadata(): Promise<Metadata>;
  /** The samples may lie in a decoder's memory: copy from them, but never transfer them to another thread. */
  decode(options?: DecodeOptions): Promise<Raster>;
  /** Gives every sample as it is stored, for a header that has a `layout`. */
  decodeBands(): Promise<Bands>;
}

/** Lends a frame to `read`. Whatever goes wrong, or a file that changes, becomes an InputError that names the file. */
export async function openFrame<Value>(
  { path, page, stamp }: FrameSource,
  read: (frame: OpenFrame) => Value | Promise<Value>,
): Promise<Value> {
  const source = page === undefined ? { path } : { path, page };
  try {
    return await withOpenFile(path, page !== undefined, async (file) => {
      stamp ||= file.stamp;
      const format = sniffFormat(file);
      if (page && !format.countPages) throw new InputError('the file has no such page');
      const header = await format.header(file, page);
      checkSize(header.width, header.height, storedBytesPerPixel(header));
      const bytes = header.width * header.height * storedBytesPerPixel(header);
      const place = await format.place?.(file, page);
      const form = { depth: header.depth, channels: header.cmyk ? (3 as const) : header.channels };
      let metadata: Promise<Metadata> | undefined;
      return read({
        info: { ...source, ...uprightSize(header), ...form, format: format.name, ...(place && { place }) },
        stamp: file.stamp,
        header,
        metadata: async () => (metadata ??= Promise.resolve(format.metadata(file, page))),
        async decode({ luma, thumbnailSide, forAligning, keepsInks } = {}) {
          if (thumbnailSide && format.decodeThumbnail) return format.decodeThumbnail(file, thumbnailSide);
          await makeRoom(bytes);
          const raster = await (luma && format.decodeLuma
            ? format.decodeLuma(file, header, luma === 'with-colour')
            : format.decode(file, header, page, forAligning));
          return header.cmyk && !keepsInks ? cmykToRgb(raster) : raster;
        },
        decodeBands: () => makeRoom(bytes).then(() => format.decodeBands!(file, header, page)),
      });
    });
  } catch (error) {
    throw unreadable(source, error);
  } finally {
    // A change also explains a file that seemed damaged, so this error takes the other's place.
    confirmUnchanged([{ path, stamp }]);
  }
}

/** Reads no pixels, and refuses an image that is over the limits. */
export const readHeader = (source: FrameSource) => openFrame(source, ({ info }) => info);

export const readMetadata = (source: FrameSource) => openFrame(source, ({ metadata }) => metadata());

/** Whether `readHeader` would keep its thread busy for long. A file that it will refuse unread does not. */
export const hasSlowHeader = ({ path }: FrameSource) =>
  withFile(path, (file) => sniffFormat(file).cost.hasSlowHeader === true).catch(() => false);
