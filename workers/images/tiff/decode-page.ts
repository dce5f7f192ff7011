import { bandCount, type Bands, type SampleLayout, type Samples, samplesLike } from '../bands.js';
import type { ByteSource } from '../byte-source.js';
import { unsupported } from '../errors.js';
import type { Header } from '../formats/format.js';
import { interleave, turnUpright } from '../rearrange.js';
import { isLossy, photometricOf } from './describe-page.js';
import { numberOf } from './directory.js';
import { type Column, expandBlocks } from './expand-blocks.js';
import type { PageDirectory } from './pages.js';
import { type Block, pixelBlocks } from './pixel-blocks.js';
import { PHOTOMETRIC, TAG } from './tags.js';
import { unpackSamples } from './unpack-samples.js';
import { enlargePlane, spreadUnits, subsamplingOf, ycbcrToRgb } from './ycbcr.js';

type Shape = Omit<Bands, 'samples'>;
type Sharing = [across: number, down: number];

const UNSHARED: Sharing = [1, 1];

/** How one plane, or all of a page that has none, is cut into blocks. */
function tilingOf({ directory }: PageDirectory, { width, height }: Shape, [across, down] = UNSHARED) {
  const tiled = directory.has(TAG.tileWidth);
  const blockWidth = tiled ? Math.ceil(numberOf(directory, TAG.tileWidth) / across) : width;
  const declared = Math.ceil(numberOf(directory, tiled ? TAG.tileLength : TAG.rowsPerStrip) / down) || height;
  const blockHeight = tiled ? declared : Math.min(declared, height);
  if (!blockWidth) throw new Error('its tiles have no size');
  const count = Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight);
  return { blockWidth, blockHeight, count, rows: tiled ? count * blockHeight : height };
}

type Tiling = ReturnType<typeof tilingOf>;

/** Puts blocks that lie one below the other side by side. */
function assemble(
  column: Samples,
  { blockWidth, blockHeight }: Tiling,
  { width, height, channels }: Shape,
): Samples {
  if (blockWidth === width) return column.subarray(0, width * height * channels);
  const samples = samplesLike(column, width * height * channels);
  const perRow = Math.ceil(width / blockWidth);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += blockWidth) {
      const block = Math.floor(y / blockHeight) * perRow + x / blockWidth;
      const from = (block * blockHeight + (y % blockHeight)) * blockWidth * channels;
      samples.set(
        column.subarray(from, from + Math.min(blockWidth, width - x) * channels),
        (y * width + x) * channels,
      );
    }
  }
  return samples;
}

function take(blocks: Block[], count: number): Block[] {
  if (blocks.length < count) throw new Error('some of its rows are missing');
  return blocks.splice(0, count);
}

/** Upright samples with the file's own values, but for YCbCr, which becomes RGB. */
export async function decodePage(
  file: ByteSource,
  header: Header,
  layout: SampleLayout,
  page: PageDirectory,
): Promise<Bands> {
  const { directory } = page;
  const { width, height } = header;
  const blocks = pixelBlocks(directory);
  const bits = numberOf(directory, TAG.bitsPerSample, 1);
  // JPEG converts by itself what it holds in one stream.
  const isYcbcr = photometricOf(directory) === PHOTOMETRIC.ycbcr && (layout.planar || !isLossy(directory));
  const sharing = isYcbcr ? subsamplingOf(directory) : UNSHARED;
  const hasUnits = !layout.planar && sharing.join() !== UNSHARED.join();
  const isOddUnit = hasUnits && (bandCount(layout) > 3 || numberOf(directory, TAG.predictor, 1) !== 1);
  if (isYcbcr && (bits !== 8 || isOddUnit)) throw unsupported('this form of YCbCr is', 'convert it to RGB');

  async function readPlane(shape: Shape, shrunk?: Sharing): Promise<Bands> {
    const tiling = tilingOf(page, shape, shrunk);
    const { blockWidth, blockHeight, count, rows } = tiling;
    const [across, down] = hasUnits ? sharing : UNSHARED;
    const column: Column = {
      blocks: take(blocks, count),
      width: blockWidth,
      channels: shape.channels,
      rowBytes: hasUnits
        ? Math.ceil(blockWidth / across) * (across * down + 2)
        : Math.ceil((blockWidth * shape.channels * bits) / 8),
      blockRows: Math.ceil(blockHeight / down),
      rows: Math.ceil(rows / down),
    };
    const bytes = await expandBlocks(file, directory, column);
    const samples = hasUnits
      ? spreadUnits(bytes, column, sharing)
      : unpackSamples(bytes, column, page, layout.type);
    return { ...shape, samples: assemble(samples, tiling, shape) };
  }

  const planes = [];
  for (let band = 0; layout.planar && band < bandCount(layout); band++) {
    if (isYcbcr && (band === 1 || band === 2)) {
      const small = {
        width: Math.ceil(width / sharing[0]),
        height: Math.ceil(height / sharing[1]),
        channels: 1,
      };
      planes.push(enlargePlane(await readPlane(small, sharing), width, height, sharing));
    } else planes.push(await readPlane({ width, height, channels: 1 }));
  }
  const bands = layout.planar
    ? interleave(planes)
    : await readPlane({ width, height, channels: bandCount(layout) });
  if (isYcbcr) ycbcrToRgb(bands, directory);
  return turnUpright(bands, header.orientation);
}
