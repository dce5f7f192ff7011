import type { Bands } from './bands.js';
import { type ByteSource, withFile } from './byte-source.js';
import { InputError, unreadable } from './errors.js';
import { type Format, type Header, type Metadata, uprightSize } from './formats/format.js';
import { checkSize, MAX_FRAMES } from './limits.js';
import { makeRoom } from './make-room.js';
import { storedBytesPerPixel } from './samples.js';
import { sniffFormat } from './sniff-format.js';
import type { FrameInfo, FrameSource, Raster } from './types.js';

export interface DecodeOptions {
  /** Colour is not needed: give one channel of brightness where that is quicker. */
  preferGray?: boolean;
  /** Give that same brightness with the colour differences beside it, where the file has them so. */
  preferYCbCr?: boolean;
  /** Detail matters more than true values: mix a gray image's bands, and invert within the values' own range. */
  forAligning?: boolean;
}

export interface OpenFrame {
  info: FrameInfo;
  header: Header;
  metadata(): Promise<Metadata>;
  /** With the header's channels, so CMYK stays CMYK. */
  decode(options?: DecodeOptions): Promise<Raster>;
  /** Every sample as it is stored. Only for a header that has a `layout`. */
  decodeBands(): Promise<Bands>;
}

/** A stack's headers are asked for several times. */
const costlyHeaders = new Map<string | undefined, Header>();

async function headerOf(file: ByteSource, format: Format, page?: number): Promise<Header> {
  const header = costlyHeaders.get(file.identity) ?? (await format.header(file, page));
  if (format.cost.hasSlowHeader) {
    if (costlyHeaders.size > MAX_FRAMES) costlyHeaders.clear();
    costlyHeaders.set(file.identity, header);
  }
  return header;
}

/** Lends a frame to `read`. Whatever goes wrong becomes an InputError that names the file. */
export async function openFrame<Value>(
  { path, page }: FrameSource,
  read: (frame: OpenFrame) => Value | Promise<Value>,
): Promise<Value> {
  const source = page === undefined ? { path } : { path, page };
  try {
    return await withFile(path, async (file) => {
      const format = sniffFormat(file);
      if (page && !format.countPages) throw new InputError('the file has no such page');
      const header = await headerOf(file, format, page);
      checkSize(header.width, header.height, storedBytesPerPixel(header));
      const bytes = header.width * header.height * storedBytesPerPixel(header);
      const place = await format.place?.(file, page);
      const channels = header.cmyk ? 3 : header.channels;
      return read({
        info: {
          ...source,
          ...uprightSize(header),
          depth: header.depth,
          channels,
          format: format.name,
          ...(place && { place }),
        },
        header,
        metadata: async () => format.metadata(file, page),
        async decode({ preferGray, preferYCbCr, forAligning } = {}) {
          await makeRoom(bytes);
          return (preferGray || preferYCbCr) && format.decodeLuma
            ? format.decodeLuma(file, header, !preferGray)
            : format.decode(file, header, page, forAligning);
        },
        decodeBands: () => makeRoom(bytes).then(() => format.decodeBands!(file, header, page)),
      });
    });
  } catch (error) {
    throw unreadable(source, error);
  }
}
