import { decodePage, PIXEL_TAGS } from '../tiff/decode-page.js';
import { describePage } from '../tiff/describe-page.js';
import { fieldOf, pickTags } from '../tiff/directory.js';
import { readPage } from '../tiff/pages.js';
import { pixelBlocks } from '../tiff/pixel-blocks.js';
import { DESCRIPTIVE_TAGS, TAG } from '../tiff/tags.js';
import { checkSize } from '../limits.js';
import type { Format } from './format.js';

export const tiff: Format = {
  header(file, page) {
    const { directory } = readPage(file, page, PIXEL_TAGS);
    const header = describePage(directory);
    checkSize(header.width, header.height, 1);
    if (pixelBlocks(directory).some(({ offset, length }) => offset + length > file.size)) {
      throw new Error('it ends too early');
    }
    return header;
  },

  metadata(file, page) {
    const { directory } = readPage(file, page, [...DESCRIPTIVE_TAGS, TAG.icc, TAG.xmp]);
    return {
      tags: pickTags(directory, DESCRIPTIVE_TAGS),
      icc: fieldOf(directory, TAG.icc)?.bytes,
      xmp: fieldOf(directory, TAG.xmp)?.bytes,
    };
  },

  decode: (file, header, page) => decodePage(file, header, readPage(file, page, PIXEL_TAGS)),
};
