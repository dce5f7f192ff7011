import { isMicroscopy } from '../../images/axes/describe-copy.js';
import { openStack } from '../../images/axes/stack-file.js';
import { withFile } from '../../images/byte-source.js';
import { fitMetadata } from '../../images/encoders/fit-metadata.js';
import { openFrame } from '../../pixels/open-frame.js';
import type { Raster } from '../../images/types.js';
import { writePicture } from '../../images/write-picture.js';
import { type ImageTask, isInPlace, type Writing } from './image-task.js';
import { markOfCopy, readOriginal } from './read-original.js';
import { lossesOf, outputForm, type PictureFormat } from './output-form.js';
import { resample } from '../../pixels/resample/resample.js';

/** Writes a frame in a format that holds one picture. */
export async function exportPicture(task: ImageTask, format: PictureFormat, writing: Writing): Promise<void> {
  const { path, frames, settings } = task;
  const { check, lose } = writing;
  const frame = frames[0]!;
  const { width, height, matrix, field, area } = frame;
  const {
    header,
    original,
    pixels: source,
  } = await openFrame(frame, async (open) => ({
    header: open.header,
    ...(await readOriginal(open, task, format === 'jpeg')),
  }));
  writing.onFrame();
  const form = outputForm(header, format, settings.borders === 'transparent');
  for (const loss of lossesOf(header, form, format)) writing.warn(loss);
  if (
    header.layout &&
    (frame.place || (await withFile(frame.path, (file) => isMicroscopy(openStack(file)))))
  ) {
    lose("the stack's axes, calibration and labels, which only TIFF can hold");
  }
  const losesInks = header.cmyk === true && !form.cmyk;
  // WebP has no gray, so a gray profile would not fit.
  const losesGray = format === 'webp' && form.channels < 3;
  if (losesGray && original.icc) lose('the gray profile, which WebP cannot hold');
  const keepsProfile = !losesInks && !losesGray;
  const metadata = fitMetadata(original, {
    format,
    width,
    height,
    isInPlace: isInPlace(frame),
    keepsProfile,
    mark: markOfCopy(frame),
    lose,
  });
  const white = header.layout?.type === 'int16' ? 65535 : undefined;
  const resampling = { source, matrix, field, filter: settings.resampling, cmyk: form.cmyk, white, check };
  const render = (target: Raster) => resample(resampling, target, area);
  await writePicture(
    path,
    { width, height, ...form, metadata, render },
    { format, quality: settings.quality, mustBeNew: settings.existing !== 'replace', check },
  );
}
