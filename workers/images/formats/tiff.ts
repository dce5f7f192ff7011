import type { ByteSource } from '../byte-source.js';
import { checkSize } from '../limits.js';
import { fieldOf } from '../tiff/directory.js';
import { listPages, readPage } from '../tiff/pages.js';
import { PIXEL_TAGS, TAG } from '../tiff/tags.js';
import type { Format, Header } from './format.js';

const readPixelTags = (file: ByteSource, page?: number) =>
  readPage(file, page, (tag) => PIXEL_TAGS.includes(tag));

const readAxes = async (file: ByteSource) => (await import('../axes/read-axes.js')).readAxes(file);

async function decodeBands(file: ByteSource, header: Header, page?: number) {
  const { decodePage } = await import('../tiff/decode-page.js');
  return decodePage(file, header, header.layout!, readPixelTags(file, page));
}

export const tiff: Format = {
  name: 'tiff',
  title: 'TIFF',
  extensions: ['tif', 'tiff', 'tf8', 'btf'],
  cost: { copies: 1.5 },
  copiedAs: 'tiff',
  matches: (start) => /^(49492[ab]00|4d4d002[ab])/.test(start.toString('hex')),
  countPages: (file) => listPages(file).length,
  xmp: (file) => fieldOf(readPage(file, 0, (tag) => tag === TAG.xmp).directory, TAG.xmp)?.bytes,

  async header(file, page) {
    const { describePage } = await import('../tiff/describe-page.js');
    const { pixelBlocks } = await import('../tiff/pixel-blocks.js');
    const { directory } = readPixelTags(file, page);
    const header = describePage(directory);
    checkSize(header.width, header.height, 1);
    if (pixelBlocks(directory).some(({ offset, length }) => offset + length > file.size)) {
      throw new Error('it ends too early');
    }
    return header;
  },

  async decode(file, header, page, forAligning) {
    const { showBands } = await import('../tiff/show-bands.js');
    return showBands(await decodeBands(file, header, page), header.layout!, header, forAligning);
  },

  decodeBands,
  metadata: async (file, page) => (await import('../tiff/read-metadata.js')).readMetadata(file, page),
  place: async (file, page) => (await readAxes(file)).places[page ?? 0],
  problemWithAxes: async (file) => (await readAxes(file)).problem,
};
