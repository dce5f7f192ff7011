import { readAxes } from '../axes/read-axes.js';
import type { ByteSource } from '../byte-source.js';
import { checkSize } from '../limits.js';
import { decodePage } from '../tiff/decode-page.js';
import { describePage } from '../tiff/describe-page.js';
import { readPage } from '../tiff/pages.js';
import { pixelBlocks } from '../tiff/pixel-blocks.js';
import { readMetadata } from '../tiff/read-metadata.js';
import { showBands } from '../tiff/show-bands.js';
import { PIXEL_TAGS } from '../tiff/tags.js';
import type { Format, Header } from './format.js';

const readPixelTags = (file: ByteSource, page?: number) =>
  readPage(file, page, (tag) => PIXEL_TAGS.includes(tag));

const decodeBands = (file: ByteSource, header: Header, page?: number) =>
  decodePage(file, header, header.layout!, readPixelTags(file, page));

export const tiff: Format = {
  header(file, page) {
    const { directory } = readPixelTags(file, page);
    const header = describePage(directory);
    checkSize(header.width, header.height, 1);
    if (pixelBlocks(directory).some(({ offset, length }) => offset + length > file.size)) {
      throw new Error('it ends too early');
    }
    return header;
  },
  metadata: readMetadata,
  decodeBands,
  decode: async (file, header, page, forAligning) =>
    showBands(await decodeBands(file, header, page), header.layout!, header, forAligning),
  place: (file, page) => readAxes(file).places[page ?? 0],
};
