import { withFile } from '../../images/byte-source.js';
import { cmykToRgb } from '../../images/cmyk-to-rgb.js';
import type { Picture } from '../../images/encoders/picture.js';
import { openFrame } from '../../images/open-frame.js';
import { readHeader } from '../../images/read-header.js';
import { pageOffsets } from '../../images/tiff/pages.js';
import type { FrameInfo, FrameSource, OutputFormat } from '../../images/types.js';
import { writePictures } from '../../images/write-pictures.js';
import { currentToken } from '../../threads/token.js';
import type { Area } from '../../../messages/align-settings.js';
import type { Matrix } from '../../../messages/alignment.js';
import type { ExportSettings } from '../../../messages/export.js';
import { fittingMetadata, lossesOf, outputForm } from './output-form.js';
import { resample } from './resample.js';

export { planExport } from './check-export.js';
export { commonArea } from './common-area.js';

interface ImageTask {
  path: string;
  format: OutputFormat;
  frames: (FrameSource & { matrix: Matrix })[];
  area: Area;
  settings: ExportSettings;
}

export async function readHeaders(frames: FrameSource[]): Promise<FrameInfo[]> {
  const infos = [];
  for (const frame of frames) {
    currentToken().check();
    infos.push(await readHeader(frame));
  }
  return infos;
}

/** Whether the frames are all the pages of their file, in their order. */
async function areAllPages(frames: FrameSource[]): Promise<boolean> {
  const { path, page } = frames[0]!;
  if (page === undefined) return true;
  const count = await withFile(path, (file) => pageOffsets(file).length).catch(() => 0);
  return count === frames.length && frames.every((frame, index) => frame.page === index);
}

/** Writes one file, calling `onFrame` as each of its frames is read. Gives what was lost, as sentences. */
export async function exportImage(task: ImageTask, onFrame: () => void): Promise<string[]> {
  const { format, area, settings } = task;
  const token = currentToken();
  const check = () => token.check();
  const [width, height] = [area.right - area.left, area.bottom - area.top];
  const pages = await areAllPages(task.frames);
  const losses = new Set<string>();

  const prepare = async (frame: ImageTask['frames'][number]): Promise<Picture> => {
    check();
    const { header, metadata, raster } = await openFrame(frame, async (open) => ({
      header: open.header,
      metadata: await open.metadata(),
      raster: await open.decode(),
    }));
    onFrame();
    const form = outputForm(header, format, settings.borders === 'transparent');
    for (const loss of lossesOf(header, form, format)) losses.add(loss);
    const colours = !header.cmyk || form.cmyk === true;
    const size = width === header.width && height === header.height && form.channels === header.channels;
    const source = colours ? raster : cmykToRgb(raster);
    const white = header.signed && format !== 'tiff' ? 65535 : undefined;
    const resampling = {
      source,
      matrix: frame.matrix,
      filter: settings.resampling,
      cmyk: form.cmyk,
      white,
      check,
    };
    return {
      width,
      height,
      ...form,
      metadata: fittingMetadata(metadata, { size, pages, colours }),
      render: (target, top) => resample(resampling, target, { left: area.left, top: area.top + top }),
    };
  };

  const pictures = task.frames.map((frame) => () => prepare(frame));
  await writePictures(task.path, pictures, { format, quality: settings.quality, check });
  return [...losses];
}
